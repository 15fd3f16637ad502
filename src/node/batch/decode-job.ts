import type { TransformSettings } from '../../transform/options.js';
import type { Image } from '../../types.js';
import { decodeAnyFile } from './any-file.js';
import type { Job, Product, Work } from './job.js';

export interface DecodeContext {
  settings: TransformSettings;
  /** The URL of the caller's module. */
  map: string | undefined;
}

let hasEncouraged = false;

/**
 * glibc hands freed memory back to the system at once, and faulting it in again for the next images takes as long as
 * decoding them. It keeps twice the largest block that it has freed, up to 32 MiB: see mallopt(3). This block is
 * never touched, so it costs no memory.
 */
function encourageReuse(): void {
  if (!hasEncouraged) Buffer.allocUnsafeSlow(0x1ff0000);
  hasEncouraged = true;
}

function toProduct(image: Image): Product<Image> {
  return { value: image, bytes: image.data.byteLength, transfer: image.data.buffer as ArrayBuffer };
}

export function decodeWork(settings: TransformSettings): Work<string, Image> {
  encourageReuse();
  return (path, signal) => {
    const image = decodeAnyFile(path, settings, signal);
    return image instanceof Promise ? image.then(toProduct) : toProduct(image);
  };
}

export const decodeJob: Job<DecodeContext, string, unknown> = async ({ settings, map }) => {
  const work = decodeWork(settings);
  if (!map) return work;
  const { default: mapImage } = await import(map);
  if (typeof mapImage !== 'function') throw new TypeError(`map must have a function as its default export: ${map}`);
  return async (path, signal) => {
    const { value: image, bytes } = await work(path, signal);
    return { value: await mapImage(image, path), bytes };
  };
};
