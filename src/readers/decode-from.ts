import { readSettings } from '../options.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions, AsyncSource } from '../streams/types.js';
import type { DataOf, DecodeOptions, Image, Samples, SampleType } from '../types.js';
import { decodeWhole, useUp } from './first-image.js';

/** What `decode` would give for all the bytes of an async source, which is read to its end. */
export async function decodeFrom<Type extends SampleType = 'stored', Into extends Samples = never>(
  source: AsyncSource,
  options?: DecodeOptions<Type, Into> & AbortOptions,
): Promise<Image<DataOf<Type, Into>>> {
  const settings = readSettings(options, 'transformFrom');
  const image = await useUp(source, readSignal(options), (input) => decodeWhole(input, settings));
  return image as Image<DataOf<Type, Into>>;
}
