// Opens one file, runs a routine on it, and closes it.

import { Buffer } from 'node:buffer';
import { closeSync, existsSync, openSync, type PathLike } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { asBytes } from '../arrays.js';
import { magicAt } from '../header/signatures.js';
import type { InputBuffer, Routine } from '../streams/input-buffer.js';
import type { SignalLike } from '../streams/types.js';
import { inHand, withDescriptor } from './descriptor-share.js';
import { Descriptor } from './descriptors.js';
import type { OpenFile, openWhole } from './open-file.js';

type RoutineFor<Result> = (input: InputBuffer) => Routine<Result>;

const LINE_FEED = 10;
const LONGEST_PATH = 4096;

/** Node takes bytes for a file's name, and would quote a whole image in its error. */
export function refuseContents(path: unknown, remedy: string): void {
  const bytes = typeof path === 'string' ? undefined : asBytes(path);
  if (!bytes) return;
  const isUnlikeName = bytes.length > LONGEST_PATH || bytes.includes(0) || bytes.includes(LINE_FEED);
  const isLikeImage = magicAt(bytes, 0) !== undefined && /^..\s+\d/.test(String.fromCharCode(...bytes.subarray(0, 9)));
  if ((isUnlikeName || isLikeImage) && !existsSync(Buffer.from(bytes.subarray(0, LONGEST_PATH + 1)))) {
    throw new TypeError(`A path was expected, but these ${bytes.length} bytes are a file's contents; ${remedy}`);
  }
}

const FOR_ONE_FILE = 'use transform or decodeHeader, or pass { bytes } to decodeFiles';

/** Gives an error the `path` of its file, as Node's own errors have. A signal's reason is the caller's, and is left alone. */
export function naming(path: PathLike, error: unknown, signal?: SignalLike): unknown {
  if (signal?.aborted || typeof error !== 'object' || error === null || 'path' in error) return error;
  const isFileUrl = path instanceof URL && path.protocol === 'file:';
  return Object.assign(error, { path: isFileUrl ? fileURLToPath(path) : String(path) });
}

export async function runOnOpened<Result>(opening: Promise<OpenFile>, routineFor: RoutineFor<Result>): Promise<Result> {
  const { driver, close } = await opening;
  try {
    return await driver.run(routineFor(driver.input));
  } finally {
    await close();
  }
}

export function runOnFileSync<Result>(path: PathLike, routineFor: RoutineFor<Result>): Result {
  refuseContents(path, FOR_ONE_FILE);
  const fd = openSync(path, 'r');
  try {
    const driver = new Descriptor(fd).syncDriver();
    return driver.run(routineFor(driver.input));
  } catch (error) {
    throw naming(path, error);
  } finally {
    closeSync(fd);
  }
}

export async function runOnFile<Result>(
  path: PathLike,
  signal: SignalLike | undefined,
  open: typeof openWhole,
  routineFor: RoutineFor<Result>,
): Promise<Result> {
  refuseContents(path, FOR_ONE_FILE);
  try {
    return await withDescriptor(() => inHand(runOnOpened(open(path, signal), routineFor)), signal);
  } catch (error) {
    throw naming(path, error, signal);
  }
}
