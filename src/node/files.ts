import type { PathLike } from 'node:fs';
import type { InputBuffer, Routine } from '../streams/input-buffer.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions } from '../streams/types.js';
import { readTransformSettings, type TransformSettings } from '../transform/options.js';
import type { Normalize, TransformedData, TransformOptions, WithRange } from '../transform/public-types.js';
import { transformWhole } from '../transform/transform.js';
import type { Image, Samples, SampleType } from '../types.js';
import { openWhole } from './open-file.js';
import { runOnFile, runOnFileSync } from './run-on-file.js';
import { readContents } from './unpacking/gunzipped.js';

export type FileImage<Type extends SampleType, Into extends Samples, Normal> = Image<
  TransformedData<Type, Into, Normal>
> &
  WithRange;

/** The first image of a file, which is inflated if need be. */
export function decodeContents(packed: InputBuffer, settings: TransformSettings): Routine<Image> {
  return readContents(packed, settings, transformWhole, ({ bytesRead }) => bytesRead);
}

/**
 * Reads a Netpbm file, which may be compressed with gzip, and gives its first image. The options can crop, resize and
 * convert it on the way. It never holds a large file in memory. It blocks until it is done.
 *
 * @example
 * const scan = decodeFileSync('scan.pgm.gz', { type: 'float32' });
 *
 * @throws {PnmError} If the file is damaged, is no Netpbm file, or passes a limit. Its `code` says which.
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 * @throws The file system's error, such as `ENOENT`. Like a `PnmError`, it has the file's `path`.
 */
export function decodeFileSync<
  Type extends SampleType = 'stored',
  Into extends Samples = never,
  Normal extends Normalize | undefined = undefined,
>(path: PathLike, options?: TransformOptions<Type, Into, Normal>): FileImage<Type, Into, Normal> {
  const settings = readTransformSettings(options);
  return runOnFileSync(path, (input) => decodeContents(input, settings)) as FileImage<Type, Into, Normal>;
}

/**
 * Reads a Netpbm file, which may be compressed with gzip, and gives its first image. The options can crop, resize and
 * convert it on the way. It never holds a large file in memory.
 *
 * @example
 * const tile = await decodeFile('map.pgm', { crop: { left: 0, top: 0, width: 256, height: 256 } });
 *
 * @throws {PnmError} If the file is damaged, is no Netpbm file, or passes a limit. Its `code` says which.
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 * @throws The file system's error, such as `ENOENT`. Like a `PnmError`, it has the file's `path`.
 */
export async function decodeFile<
  Type extends SampleType = 'stored',
  Into extends Samples = never,
  Normal extends Normalize | undefined = undefined,
>(
  path: PathLike,
  options?: TransformOptions<Type, Into, Normal> & AbortOptions,
): Promise<FileImage<Type, Into, Normal>> {
  const settings = readTransformSettings(options);
  const image = await runOnFile(path, readSignal(options), openWhole, (input) => decodeContents(input, settings));
  return image as FileImage<Type, Into, Normal>;
}
