// The job of `decodeFiles` and `decodeBatches`.

import { closeSync, fstatSync, readSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { NO_BYTES } from '../../arrays.js';
import { InputBuffer, runAtOnce } from '../../streams/input-buffer.js';
import { SyncDriver } from '../../streams/sync-driver.js';
import type { SignalLike } from '../../streams/types.js';
import type { TransformSettings } from '../../transform/options.js';
import { transforms } from '../../transform/options.js';
import { transformBytes } from '../../transform/transform.js';
import type { Image } from '../../types.js';
import { FilePosition } from '../descriptors.js';
import { decodeContents, decodeOpened, naming } from '../files.js';
import { isWatchable, openFile, watchPipe } from '../open-file.js';
import { isGzip } from '../unpacking/gzip.js';
import { type FetchedFile, LARGE_BYTES } from './fetch.js';
import type { Job, Product, Work } from './job.js';
import type { ReusedMemory } from './reused-memory.js';

/** What a thread needs to make the job. */
export interface DecodeContext {
  settings: TransformSettings;
  /** The URL of the caller's module. */
  map?: string;
  readAhead?: number;
  batchSize?: number;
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

function decodeWholeFile(bytes: Uint8Array, settings: TransformSettings): Image {
  if (!isGzip(bytes)) return transformBytes(bytes, settings);
  return runAtOnce(decodeContents(new InputBuffer(false, bytes), settings));
}

/** Decodes an ordinary file whose `start` has been read. It is read whole if it fits the `space`. */
function decodeRest(
  fd: number,
  start: Uint8Array,
  file: FilePosition,
  settings: TransformSettings,
  space: Uint8Array,
): Image {
  // A transform goes through the file a few rows at a time, which stay in the cache.
  if (file.length < space.length && !transforms(settings)) {
    space.set(start);
    const length = start.length + readSync(fd, space, start.length, space.length - start.length, start.length);
    if (length === file.length) return decodeWholeFile(space.subarray(0, length), settings);
  }
  const input = new InputBuffer(false, file);
  file.startWith(start, input);
  return new SyncDriver(input, file.sourceOf(fd)).run(decodeContents(input, settings));
}

/** Blocking reads are several times as fast. On the main thread they are kept brief enough not to stall the event loop. */
function decodeFetched(
  path: string,
  fetched: FetchedFile | undefined,
  settings: TransformSettings,
  space: Uint8Array,
  signal?: SignalLike,
): Image | Promise<Image> {
  if (fetched) {
    const { fd, bytes } = fetched;
    if (fd === undefined) return decodeWholeFile(bytes, settings);
    // Opening a pipe has woken its writer, so it must be read through this very descriptor.
    if (bytes.length === 0 && isWatchable(fd)) return decodeOpened(watchPipe(fd, signal), settings);
    try {
      const file = FilePosition.of(fstatSync(fd));
      if (file && (file.length <= LARGE_BYTES || !isMainThread)) return decodeRest(fd, bytes, file, settings, space);
    } finally {
      closeSync(fd);
    }
  }
  return decodeOpened(openFile(path, signal), settings);
}

function toProduct(image: Image): Product<Image> {
  const { data } = image;
  // Asking a small array for its buffer makes V8 allocate one.
  return { value: image, bytes: data.byteLength, transfer: isMainThread ? undefined : (data.buffer as ArrayBuffer) };
}

function decodeWork(settings: TransformSettings, reused?: ReusedMemory): Work<Image> {
  encourageReuse();
  return (path, file, signal) => {
    const fail = (error: unknown): never => {
      throw naming(path, error, signal);
    };
    try {
      const image = decodeFetched(path, file, settings, reused?.input ?? NO_BYTES, signal);
      return image instanceof Promise ? image.then(toProduct, fail) : toProduct(image);
    } catch (error) {
      return fail(error);
    }
  };
}

async function mapWork(work: Work<Image>, map: string): Promise<Work<unknown>> {
  const { default: mapImage } = await import(map);
  if (typeof mapImage !== 'function') throw new TypeError(`map must have a function as its default export: ${map}`);
  return async (path, file, signal) => {
    const { value: image, bytes } = await work(path, file, signal);
    return { value: await mapImage(image, path), bytes };
  };
}

/** With `reused`, files are read into that memory, which saves a copy if the outputs lie in it too. */
export function decodeJob({ settings, map, readAhead, batchSize }: DecodeContext, reused?: ReusedMemory): Job<unknown> {
  const work = decodeWork(settings, reused);
  return {
    readAhead,
    batchSize,
    needsPart: settings.crop !== undefined,
    prepare: () => (map ? mapWork(work, map) : work),
  };
}
