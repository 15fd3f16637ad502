import { closeSync, constants, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { decode } from '../../decode/decode.js';
import type { Settings } from '../../options.js';
import { decodeFrom } from '../../readers/decode-from.js';
import type { SignalLike } from '../../readers/source-types.js';
import type { Image } from '../../types.js';
import { decodeFile, decodeFileSync } from '../files.js';

/** A smaller file takes one read, which costs less than streaming it through the window. */
const SMALL_BYTES = 0x20000;
/** A larger file is read without blocking, as is anything but an ordinary file. */
const BLOCKING_BYTES = isMainThread ? 0x1000000 : Infinity;
/** A `stat` first costs a small file a fifth of its time. On Linux a path can be opened safely without one. */
const OPENS_BLIND = process.platform === 'linux';

let smallFile: Uint8Array | undefined;

/** Opening the pipe has woken its writer, so it must be read through this very descriptor. */
async function decodePipe(fd: number, settings: Settings, signal: SignalLike | undefined): Promise<Image> {
  const { Socket } = await import('node:net');
  const pipe = new Socket({ fd, readable: true, writable: false });
  try {
    return await decodeFrom(pipe, { ...settings, signal });
  } finally {
    pipe.destroy();
  }
}

/** Undefined if the file is not small after all. */
function decodeSmall(path: string, settings: Settings, signal?: SignalLike): Image | Promise<Image> | undefined {
  smallFile ??= new Uint8Array(SMALL_BYTES);
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  let length = SMALL_BYTES;
  try {
    length = readSync(fd, smallFile, 0, SMALL_BYTES, 0);
  } catch {
    // Any other failure comes again on the ordinary path.
    if (fstatSync(fd).isFIFO()) return decodePipe(fd, settings, signal);
  }
  closeSync(fd);
  return length < SMALL_BYTES ? decode(smallFile.subarray(0, length), settings) : undefined;
}

/** Blocking reads are several times as fast on small files, and brief enough not to stall the event loop. */
export function decodeAnyFile(path: string, settings: Settings, signal?: SignalLike): Image | Promise<Image> {
  const image = (OPENS_BLIND || statSync(path).isFile()) && decodeSmall(path, settings, signal);
  if (image) return image;
  const status = statSync(path);
  const isBrief = status.isFile() && status.size <= BLOCKING_BYTES;
  return isBrief ? decodeFileSync(path, settings) : decodeFile(path, { ...settings, signal });
}
