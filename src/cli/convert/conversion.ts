import { randomUUID } from 'node:crypto';
import { closeSync, openSync, type PathLike, rmSync, writeFileSync } from 'node:fs';
import type { AsyncSource } from '../../index.js';
import type { Remark, Sink, Visitor } from '../../internal/index.js';
import {
  createReadBuffer,
  type Encoding,
  encodeAs,
  type FileOrStream,
  type Job,
  type TransformSettings,
  type Walked,
  walkImages,
  withDescriptor,
} from '../../internal/index.js';
import { below } from '../paths.js';
import { holdsOneImage } from './formats.js';
import { checkDepth, describeLosses } from './losses.js';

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
  /** How many images a worker has written. The main thread counts its own as it goes. */
  images: number;
  remarks: Remark[];
}

export type Receiver = Pick<Sink, 'write' | 'chunkBytes'> & Pick<Visitor, 'remark'>;

/** Encodes the images of an input as their rows are read. */
export function convertImages(
  origin: FileOrStream,
  { settings, encoding, staging }: Conversion,
  { write, remark, chunkBytes }: Receiver,
): Promise<Walked> {
  const spoolPath = (): PathLike => below(staging, `.pnm-wasm-${randomUUID()}`);
  const sink = { write, spoolPath, chunkBytes, rows: createReadBuffer(Infinity), encoded: createReadBuffer(Infinity) };
  return walkImages(origin, settings, {
    makesPicture: true,
    findsCause: true,
    remark,
    async image(image) {
      const { header, index } = image;
      checkDepth(header, settings, encoding);
      const losses = await encodeAs(image, encoding, sink);
      for (const loss of describeLosses(losses, header, settings, encoding)) remark({ ...loss, index });
    },
  });
}

/** What only the main thread has. */
interface Hooks {
  stdin(): AsyncSource;
  onImage(): void;
}

function discardNote(images: number, isStandardInput: boolean): Remark {
  const lost =
    images === 1 ? 'The whole image before that is not kept' : `The ${images} whole images before that are not kept`;
  const remedy = isStandardInput
    ? "; next time, '-o -' or a copy of the stream in a file would keep what has come"
    : '';
  return { label: 'note', problem: `${lost}, because an input's files appear whole or not at all${remedy}` };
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
      fd = await withDescriptor(() => openSync(file, 'w'));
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
    if (!isWhole) for (const file of files.splice(0)) rmSync(file, { force: true });
  }
  return staged;
}

export function stagingJob(conversion: Conversion, hooks?: Hooks): Job<Staged> {
  return {
    needsPart: conversion.settings.crop !== undefined,
    async perform({ path }, fetched) {
      const origin = path === undefined ? { source: (hooks as Hooks).stdin() } : { path, fetched };
      return { value: await stage(origin, conversion, hooks?.onImage), bytes: 0 };
    },
  };
}
