import { randomUUID } from 'node:crypto';
import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import type { Job, Work } from '../../node/batch/job.js';
import type { AsyncSource } from '../../streams/types.js';
import { fileSourceOf } from '../../transform/file-source.js';
import type { TransformSettings } from '../../transform/options.js';
import { readChunks } from '../../transform/row-chunks.js';
import { startTallies } from '../../transform/statistics.js';
import { engineFor } from '../../wasm/engine.js';
import { below, locateInput, onDisk } from '../paths.js';
import { visitImages } from '../reading/images.js';
import type { InputOrigin } from '../reading/open-input.js';
import { WatchedCrop } from '../reading/watch.js';
import { type Remark, remarkOf } from '../reporter.js';
import { type Encoding, encodeAs, holdsOneImage, pipelineFor } from './encode-as.js';
import { describeLosses, mayLose } from './losses.js';

export interface Conversion {
  settings: TransformSettings;
  encoding: Encoding;
  /** Where outputs wait until they are whole, and large images while their rows are turned over. */
  staging: string;
}

export interface Staged {
  /** One file, or one for each image. None if it failed. */
  files: string[];
  images: number;
  remarks: Remark[];
  failure?: Remark;
}

export interface Receiver {
  /** `isNewImage` is set on the first piece of each image. */
  write(piece: Uint8Array, isNewImage: boolean): void;
  remark(remark: Remark): void;
}

/** Encodes the images of an input as their rows are read. */
export function convertImages(
  input: InputOrigin,
  { settings, encoding, staging }: Conversion,
  { write, remark }: Receiver,
): Promise<void> {
  return visitImages(input, settings, {
    makesPicture: true,
    findsCause: true,
    remark,
    async image({ header, reader, run }) {
      const source = fileSourceOf(reader, settings);
      const watched = mayLose(source, settings, encoding) ? new WatchedCrop(source, settings) : undefined;
      const pipeline = pipelineFor(watched?.source ?? source, watched?.settings ?? settings, encoding);
      const tallies = watched && startTallies(watched.source, engineFor(), settings.noData);
      if (tallies) watched.watchers.push(tallies.sink);
      const rows = await readChunks(run, pipeline, settings.maxBytes);
      let count = 0;
      for await (const piece of encodeAs(rows, header, encoding, staging)) {
        write(piece, count === 0);
        count++;
        // Writing blocks, and an interrupt must be heard.
        if (count % 4 === 0) await setImmediate();
      }
      if (!tallies) return;
      await run(watched.finish());
      for (const loss of describeLosses(watched.source.shape, tallies.result(), settings, encoding)) remark(loss);
    },
  });
}

/** `hooks` can be given on the main thread only. */
export function stagingJob(conversion: Conversion, hooks?: { stdin(): AsyncSource; onImage(): void }): Job<Staged> {
  const work: Work<Staged> = async (path, file) => {
    const staged: Staged = { files: [], images: 0, remarks: [] };
    const { files } = staged;
    let fd: number | undefined;
    const closeFile = (): void => {
      const last = fd;
      fd = undefined;
      if (last !== undefined) closeSync(last);
    };
    const write: Receiver['write'] = (piece, isNewImage) => {
      if (isNewImage && holdsOneImage(conversion.encoding)) closeFile();
      if (fd === undefined) {
        files.push(below(conversion.staging, randomUUID()));
        fd = openSync(onDisk(files[files.length - 1]), 'w');
      }
      writeFileSync(fd, piece);
      if (isNewImage) {
        staged.images++;
        hooks?.onImage();
      }
    };
    try {
      const input = path === '-' && hooks ? { source: hooks.stdin() } : { path, file };
      await convertImages(input, conversion, { write, remark: (remark) => staged.remarks.push(remark) }).finally(
        closeFile,
      );
    } catch (error) {
      for (const file of files.splice(0)) rmSync(onDisk(file), { force: true });
      // As a value, so that the remarks before it cross threads too.
      staged.failure = remarkOf(error);
    }
    return { value: staged, bytes: 0 };
  };
  return { locate: locateInput, needsPart: conversion.settings.crop !== undefined, prepare: () => work };
}
