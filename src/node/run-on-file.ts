// Opens one file, runs a routine on it, and closes it.

import { closeSync, openSync, type PathLike } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { asBytes } from '../arrays.js';
import type { InputBuffer, Routine } from '../streams/input-buffer.js';
import type { SignalLike } from '../streams/types.js';
import { inHand, withDescriptor } from './descriptor-share.js';
import { Descriptor } from './descriptors.js';
import type { OpenFile, openWhole } from './open-file.js';

type RoutineFor<Result> = (input: InputBuffer) => Routine<Result>;

const LONGEST_PATH = 4096;

/** File names are strings. Node also takes bytes for one, and would quote a whole image in its error. */
export function nameIn<Path>(path: Path | Uint8Array, remedy: string): Path | string {
  const bytes = asBytes(path);
  if (!bytes) return path as Path;
  const name = new TextDecoder().decode(bytes.subarray(0, LONGEST_PATH));
  if (bytes.length <= LONGEST_PATH && !/[\0\n\ufffd]/.test(name)) return name;
  throw new TypeError(
    `These ${bytes.length} bytes are no file name in UTF-8; if they are a file's contents, ${remedy}`,
  );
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
  const fd = openSync(nameIn(path, FOR_ONE_FILE), 'r');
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
  const name = nameIn(path, FOR_ONE_FILE);
  try {
    return await withDescriptor(() => inHand(runOnOpened(open(name, signal), routineFor)), signal);
  } catch (error) {
    throw naming(path, error, signal);
  }
}
