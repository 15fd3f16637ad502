// Getting a file from storage: at once with blocking calls, or ahead of its turn on libuv's threads.
import { closeSync, open, openSync, type PathLike, read, readSync, statSync } from 'node:fs';
import { promisify } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import { isNamedPipe, READ_AT_ONCE } from '../open-file.js';

/** All of a file's bytes; or its open descriptor, and the first bytes if any have been read. The bytes are only lent. */
export type FetchedFile = { fd?: undefined; bytes: Uint8Array } | { fd: number; bytes: Uint8Array };

export interface FetchSettings {
  /** The most files that may be open or waiting ahead of the one in hand. By default the storage's speed decides. */
  readAhead?: number;
  /** How many that is at least, by default, where storage is slow. */
  batchSize?: number;
  /** Only a part of a large file is needed, so it is opened ahead but not read. */
  needsPart?: boolean;
  /** What `node:fs` must be given for a path, or undefined if it names no file. By default it is the path itself. */
  locate?(path: string): PathLike | undefined;
}

/** A smaller file takes one read, which costs less than finding its size first. */
export const SMALL_BYTES = 0x20000;
/** A larger file is streamed in its turn, without blocking. */
export const LARGE_BYTES = 0x1000000;

/** A `stat` first costs a small file a fifth of its time. On Linux a path can be opened safely without one. */
const OPENS_BLIND = process.platform === 'linux' && isMainThread;

function isPipeOrDevice(path: PathLike): boolean {
  try {
    return isNamedPipe(path) || !statSync(path).isFile();
  } catch {
    // Opening it will say what is wrong.
    return false;
  }
}

/** Opens a file, and reads its start into `buffer`. It gives undefined for what cannot be opened without a wait. */
export function fetchNow(path: PathLike, buffer: Uint8Array): FetchedFile | undefined {
  if (!OPENS_BLIND && isPipeOrDevice(path)) return undefined;
  const fd = openSync(path, READ_AT_ONCE);
  let length: number;
  try {
    length = readSync(fd, buffer, 0, buffer.length, 0);
  } catch {
    // A pipe has no positions. Any other failure comes again when the descriptor is read.
    return { fd, bytes: buffer.subarray(0, 0) };
  }
  if (length === buffer.length) return { fd, bytes: buffer };
  closeSync(fd);
  return { bytes: buffer.subarray(0, length) };
}

const openLater = promisify(open);
const readLater = promisify(read);

/** Opens an ordinary file, and fills `buffer` from its start without blocking. */
export async function fetchLater(path: PathLike, size: number, buffer: Uint8Array): Promise<FetchedFile> {
  const fd = await openLater(path, READ_AT_ONCE);
  let length: number;
  try {
    length = (await readLater(fd, buffer, 0, buffer.length, 0)).bytesRead;
  } catch (error) {
    closeSync(fd);
    throw error;
  }
  const bytes = buffer.subarray(0, length);
  // A file that has changed its size since is read on like a large one.
  if (length !== size || length === buffer.length) return { fd, bytes };
  closeSync(fd);
  return { bytes };
}
