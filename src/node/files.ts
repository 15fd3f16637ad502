import { closeSync, openSync, type PathLike } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { InputBuffer, Steps } from '../streams/input-buffer.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions, SignalLike } from '../streams/types.js';
import { readTransformSettings, type TransformSettings } from '../transform/options.js';
import type { Normalize, TransformedData, TransformOptions, WithRange } from '../transform/public-types.js';
import { transformWhole } from '../transform/transform.js';
import type { Image, Samples, SampleType } from '../types.js';
import { inHand, withDescriptor } from './descriptor-allowance.js';
import { Descriptor } from './descriptors.js';
import { type OpenFile, openFile } from './open-file.js';
import { Gunzipped, startsAsGzip } from './unpacking/gunzipped.js';

export type Decoded<Type extends SampleType, Into extends Samples, Normal> = Image<
  TransformedData<Type, Into, Normal>
> &
  WithRange;

/** Gives an error the `path` of its file, as Node's own errors have. A signal's reason is the caller's, and is left alone. */
export function naming(path: PathLike, error: unknown, signal?: SignalLike): unknown {
  if (signal?.aborted || typeof error !== 'object' || error === null || 'path' in error) return error;
  const isFileUrl = path instanceof URL && path.protocol === 'file:';
  return Object.assign(error, { path: isFileUrl ? fileURLToPath(path) : String(path) });
}

/** The first image of a file, which is inflated if need be. */
export function* decodeContents(packed: InputBuffer, settings: TransformSettings): Steps<Image> {
  if (!(yield* startsAsGzip(packed))) return yield* transformWhole(packed, settings);
  const contents = new Gunzipped(packed, settings);
  try {
    const image = yield* contents.through(transformWhole(contents.input, settings));
    yield* contents.through(contents.verify(image.bytesRead));
    return image;
  } finally {
    contents.close();
  }
}

/** Decodes a file, and closes it. */
export async function decodeOpened(opening: Promise<OpenFile>, settings: TransformSettings): Promise<Image> {
  const { driver, close } = await opening;
  try {
    return await driver.run(decodeContents(driver.input, settings));
  } finally {
    await close();
  }
}

/**
 * Reads a Netpbm file, which may be compressed with gzip, and gives its first image. The options can crop, resize and
 * convert it on the way. It blocks until it is done, and never holds the whole file in memory.
 */
export function decodeFileSync<
  Type extends SampleType = 'stored',
  Into extends Samples = never,
  Normal extends Normalize | undefined = undefined,
>(path: PathLike, options?: TransformOptions<Type, Into, Normal>): Decoded<Type, Into, Normal> {
  const settings = readTransformSettings(options);
  const fd = openSync(path, 'r');
  try {
    const driver = new Descriptor(fd).syncDriver();
    return driver.run(decodeContents(driver.input, settings)) as Decoded<Type, Into, Normal>;
  } catch (error) {
    throw naming(path, error);
  } finally {
    closeSync(fd);
  }
}

/**
 * Reads a Netpbm file, which may be compressed with gzip, and gives its first image. The options can crop, resize and
 * convert it on the way. It never holds the whole file in memory. An error has the file's `path`.
 */
export async function decodeFile<
  Type extends SampleType = 'stored',
  Into extends Samples = never,
  Normal extends Normalize | undefined = undefined,
>(path: PathLike, options?: TransformOptions<Type, Into, Normal> & AbortOptions): Promise<Decoded<Type, Into, Normal>> {
  const settings = readTransformSettings(options);
  const signal = readSignal(options);
  try {
    const attempt = (): Promise<Image> => inHand(decodeOpened(openFile(path, signal), settings));
    return (await withDescriptor(attempt, signal)) as Decoded<Type, Into, Normal>;
  } catch (error) {
    throw naming(path, error, signal);
  }
}
