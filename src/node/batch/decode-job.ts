import { statSync } from 'node:fs';
import type { Settings } from '../../options.js';
import type { SignalLike } from '../../readers/source-types.js';
import type { Image } from '../../types.js';
import { decodeFile, decodePath } from '../files.js';
import type { Job, Product, Work } from './job.js';

export interface DecodeContext {
  settings: Settings;
  /** The URL of the caller's module. */
  map: string | undefined;
}

/** A larger file is read without blocking, as is anything but an ordinary file. */
const BLOCKING_BYTES = 0x1000000;

function toProduct(image: Image): Product<Image> {
  return { value: image, bytes: image.data.byteLength, transfer: image.data.buffer as ArrayBuffer };
}

/** Blocking reads are several times as fast on small files, and brief enough not to stall the event loop. */
export function decodeWork(settings: Settings, signal?: SignalLike): Work<string, Image> {
  return (path) => {
    const status = statSync(path);
    if (status.isFile() && status.size <= BLOCKING_BYTES) return toProduct(decodePath(path, settings));
    return decodeFile(path, { ...settings, signal }).then(toProduct);
  };
}

export const decodeJob: Job<DecodeContext, string, unknown> = async ({ settings, map }) => {
  const work = decodeWork(settings);
  if (!map) return work;
  const { default: mapImage } = await import(map);
  if (typeof mapImage !== 'function') throw new TypeError(`map must have a function as its default export: ${map}`);
  return async (path) => {
    const { value: image, bytes } = await work(path);
    return { value: await mapImage(image, path), bytes };
  };
};
