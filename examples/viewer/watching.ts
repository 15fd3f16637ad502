// Whether a user's file has changed on disk.
import type { Chosen } from './choosing.js';

/** A file that is 'lost' is empty or gone, or has changed where the browser lends no handle to read it anew. */
export type Change = 'none' | 'new' | 'lost';

const PIECES = 32;
const PIECE_BYTES = 0x4000;

/** All of a small file, and pieces from all over a large one. */
async function fingerprintOf(file: File): Promise<Uint8Array> {
  const count = Math.min(PIECES, Math.ceil(file.size / PIECE_BYTES));
  const step = Math.max(0, file.size - PIECE_BYTES) / Math.max(1, count - 1);
  const starts = Array.from({ length: count }, (_, index) => Math.round(index * step));
  return new Uint8Array(await new Blob(starts.map((start) => file.slice(start, start + PIECE_BYTES))).arrayBuffer());
}

/** Chromium refuses to read a file that has changed. Firefox gives the new bytes, under the old size and date. */
async function isAsOpened(chosen: Chosen): Promise<boolean> {
  const now = await fingerprintOf(chosen.file).catch(() => undefined);
  chosen.fingerprint ??= now;
  const before = chosen.fingerprint;
  return now !== undefined && now.length === before?.length && now.every((byte, index) => byte === before[index]);
}

/** Without handles, an earlier file of this name is the same one if it has changed since, or if nothing tells the two apart. */
export async function isSameFile(chosen: Chosen, earlier: Chosen): Promise<boolean> {
  if (chosen.handle && earlier.handle) return chosen.handle.isSameEntry(earlier.handle);
  if (!(await isAsOpened(earlier))) return true;
  const isAlike = chosen.file.size === earlier.file.size && chosen.file.lastModified === earlier.file.lastModified;
  return isAlike && isAsOpened({ ...chosen, fingerprint: earlier.fingerprint });
}

/** Brings `file` up to date, where that can be done. */
export async function lookForChange(chosen: Chosen): Promise<Change> {
  if (!chosen.handle) return (await isAsOpened(chosen)) ? 'none' : 'lost';
  const now = await chosen.handle.getFile().catch(() => undefined);
  if (!now) return 'lost';
  if (now.lastModified === chosen.file.lastModified && now.size === chosen.file.size) return 'none';
  if (now.size === 0) return 'lost';
  chosen.file = now;
  return 'new';
}
