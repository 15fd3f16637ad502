import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import type { SignalLike } from '../../streams/types.js';
import type { TransformSettings } from '../../transform/options.js';
import { transformBytes } from '../../transform/transform.js';
import type { Image } from '../../types.js';
import { decodeDescriptor, decodeOpened } from '../files.js';
import { isGzip } from '../gzip.js';
import { isWatchable, openFile, READ_AT_ONCE, watchPipe } from '../open-file.js';

/** A smaller file takes one read, which costs less than streaming it through the window. */
const SMALL_BYTES = 0x20000;
/** A larger file is read without blocking, as is anything but an ordinary file. */
const BLOCKING_BYTES = isMainThread ? 0x1000000 : Infinity;
/** A `stat` first costs a small file a fifth of its time. On Linux a path can be opened safely without one. */
const OPENS_BLIND = process.platform === 'linux' && isMainThread;

let smallFile: Uint8Array | undefined;

/** The whole file, if it is small and ordinary. */
function readSmall(fd: number): Uint8Array | undefined {
  smallFile ??= new Uint8Array(SMALL_BYTES);
  try {
    const length = readSync(fd, smallFile, 0, SMALL_BYTES, 0);
    return length < SMALL_BYTES ? smallFile.subarray(0, length) : undefined;
  } catch {
    // A pipe has no positions. Any other failure comes again on the ordinary path.
    return undefined;
  }
}

/** Blocking reads are several times as fast on small files, and brief enough not to stall the event loop. */
export function decodeAnyFile(path: string, settings: TransformSettings, signal?: SignalLike): Image | Promise<Image> {
  if (OPENS_BLIND || statSync(path).isFile()) {
    const fd = openSync(path, READ_AT_ONCE);
    const bytes = readSmall(fd);
    // Opening a pipe has woken its writer, so it must be read through this very descriptor.
    if (!bytes && isWatchable(fd)) return decodeOpened(watchPipe(fd, signal), settings);
    try {
      if (bytes && !isGzip(bytes)) return transformBytes(bytes, settings);
      const status = fstatSync(fd);
      if (status.isFile() && status.size <= BLOCKING_BYTES) return decodeDescriptor(fd, settings);
    } finally {
      closeSync(fd);
    }
  }
  return decodeOpened(openFile(path, signal), settings);
}
