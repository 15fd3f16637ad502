import { randomUUID } from 'node:crypto';
import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import {
  type AsyncSource,
  type FileOrStream,
  isTurnDue,
  type Job,
  type PathRequest,
  takeTurn,
  withDescriptor,
} from '../../internal/files.js';
import { fileSourceOf, type TransformSettings, WatchedCrop } from '../../internal/pictures.js';
import { readChunks } from '../../internal/writing.js';
import { below, locateInput, onDisk, originOf } from '../paths.js';
import { type Visited, visitImages } from '../reading/images.js';
import type { Remark } from '../reporter.js';
import { type Encoding, encodeAs, holdsOneImage, maxvalChooser } from './encode-as.js';
import { depthLoss, describeLosses, mayLose } from './losses.js';

/** What is to be made of each image. */
export interface Recipe {
  settings: TransformSettings;
  encoding: Encoding;
}

export interface Conversion extends Recipe {
  /** Where outputs wait until they are whole, and large images while their rows are turned over. */
  staging: string;
}

export interface Staged {
  /** One file, or one for each image. None if it failed. */
  files: string[];
  /** Those that no hook has been told of. */
  images: number;
  remarks: Remark[];
}

export interface Receiver {
  /** `isNewImage` is set on the first piece of each image. */
  write(piece: Uint8Array, isNewImage: boolean): void | Promise<void>;
  remark(remark: Remark): void;
}

/** Encodes the images of an input as their rows are read. */
export function convertImages(
  origin: FileOrStream,
  { settings, encoding, staging }: Conversion,
  { write, remark }: Receiver,
): Promise<Visited> {
  let lastScaling: string | undefined;
  return visitImages(origin, settings, {
    makesPicture: true,
    findsCause: true,
    remark,
    async image({ header, index, reader, run }) {
      const source = fileSourceOf(reader, settings);
      const watched = mayLose(source, settings, encoding) ? new WatchedCrop(source, settings) : undefined;
      const statistics = watched?.watchStatistics(settings.noData);
      const rows = await readChunks(
        run,
        watched?.source ?? source,
        watched?.settings ?? settings,
        maxvalChooser(encoding),
      );
      let isNewImage = true;
      for await (const piece of encodeAs(rows, header, encoding, staging)) {
        // Writing blocks, and an interrupt must be heard.
        if (isTurnDue()) await takeTurn();
        await write(piece, isNewImage);
        isNewImage = false;
      }
      const scaling = depthLoss(header, settings, encoding);
      // A film would else repeat it for each frame.
      if (scaling && scaling.message !== lastScaling) remark({ ...scaling, index });
      lastScaling = scaling?.message;
      if (!watched || !statistics) return;
      await run(watched.finish());
      for (const loss of describeLosses(watched.source.shape, statistics(), settings, encoding))
        remark({ ...loss, index });
    },
  });
}

/** What only the main thread has. */
interface Hooks {
  stdin(): AsyncSource;
  onImage(): void;
}

function discardNote(images: number, isStandardInput: boolean): Remark {
  const lost = `The ${images === 1 ? 'whole image' : `${images} whole images`} before that ${images === 1 ? 'is' : 'are'} not kept`;
  const remedy = isStandardInput
    ? "; next time, '-o -' or a copy of the stream in a file would keep what has come"
    : '';
  return { label: 'note', message: `${lost}, because an input's files appear whole or not at all${remedy}` };
}

async function stage(origin: FileOrStream, conversion: Conversion, onImage?: () => void): Promise<Staged> {
  const staged: Staged = { files: [], images: 0, remarks: [] };
  const { files } = staged;
  let fd: number | undefined;
  const closeFile = (): void => {
    const last = fd;
    fd = undefined;
    if (last !== undefined) closeSync(last);
  };
  const write: Receiver['write'] = async (piece, isNewImage) => {
    if (isNewImage && holdsOneImage(conversion.encoding)) closeFile();
    if (fd === undefined) {
      const file = below(conversion.staging, randomUUID());
      files.push(file);
      fd = await withDescriptor(() => openSync(onDisk(file), 'w'));
    }
    writeFileSync(fd, piece);
    if (isNewImage && onImage) onImage();
    else if (isNewImage) staged.images++;
  };
  let isWhole = false;
  try {
    const remark = (next: Remark): void => void staged.remarks.push(next);
    const { isUsable, images } = await convertImages(origin, conversion, { write, remark }).finally(closeFile);
    isWhole = isUsable;
    if (!isWhole && images > 0) remark(discardNote(images, 'source' in origin));
  } finally {
    if (!isWhole) for (const file of files.splice(0)) rmSync(onDisk(file), { force: true });
  }
  return staged;
}

export function stagingJob(conversion: Conversion, hooks?: Hooks): Job<Staged> {
  return {
    locate: locateInput,
    needsPart: conversion.settings.crop !== undefined,
    async perform({ path }: PathRequest, fetched) {
      const origin = hooks ? originOf(path, hooks.stdin, fetched) : { path: onDisk(path), fetched };
      return { value: await stage(origin, conversion, hooks?.onImage), bytes: 0 };
    },
  };
}
