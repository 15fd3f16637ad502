import { closeSync, openSync, type PathLike } from 'node:fs';
import type { InputBuffer, Steps } from '../streams/input-buffer.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions } from '../streams/types.js';
import { readTransformSettings, type TransformSettings } from '../transform/options.js';
import type { Normalize, TransformedData, TransformOptions, WithRange } from '../transform/public-types.js';
import { transformWhole } from '../transform/transform.js';
import type { Image, Samples, SampleType } from '../types.js';
import { blockingDriver } from './descriptors.js';
import { withContents } from './gzip.js';
import { type OpenFile, openFile } from './open-file.js';

export type Decoded<Type extends SampleType, Into extends Samples, Normal> = Image<
  TransformedData<Type, Into, Normal>
> &
  WithRange;

function decodeContents(packed: InputBuffer, settings: TransformSettings): Steps<Image> {
  return withContents(packed, settings, (input) => transformWhole(input, settings));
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

export function decodeDescriptor(fd: number, settings: TransformSettings): Image {
  const driver = blockingDriver(fd);
  return driver.run(decodeContents(driver.input, settings));
}

/** What `transform` gives for the file's bytes, without holding the file whole in memory. */
export function decodeFileSync<
  Type extends SampleType = 'stored',
  Into extends Samples = never,
  Normal extends Normalize | undefined = undefined,
>(path: PathLike, options?: TransformOptions<Type, Into, Normal>): Decoded<Type, Into, Normal> {
  const settings = readTransformSettings(options);
  const fd = openSync(path, 'r');
  try {
    return decodeDescriptor(fd, settings) as Decoded<Type, Into, Normal>;
  } finally {
    closeSync(fd);
  }
}

/** `decodeFileSync` without blocking on the disk. */
export async function decodeFile<
  Type extends SampleType = 'stored',
  Into extends Samples = never,
  Normal extends Normalize | undefined = undefined,
>(path: PathLike, options?: TransformOptions<Type, Into, Normal> & AbortOptions): Promise<Decoded<Type, Into, Normal>> {
  const settings = readTransformSettings(options);
  return (await decodeOpened(openFile(path, readSignal(options)), settings)) as Decoded<Type, Into, Normal>;
}
