import type { Raster } from '../raster/raster.js';
import { decodeWhole, useUp, withFirstImage } from '../readers/first-image.js';
import type { InputBuffer, Steps } from '../streams/input-buffer.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions, AsyncSource } from '../streams/types.js';
import type { Image, Samples, SampleType } from '../types.js';
import { factsOf } from './bytes-source.js';
import { readTransformSettings, type TransformSettings, transforms } from './options.js';
import { Pipeline } from './pipeline.js';
import type { Normalize, TransformedData, TransformOptions, WithRange } from './public-types.js';
import { readerSource } from './reader-source.js';

/** What `transform` would give for all of a source's bytes, without holding them. */
export function transformWhole(input: InputBuffer, settings: TransformSettings): Steps<Image & WithRange> {
  if (!transforms(settings)) return decodeWhole(input, settings);
  return withFirstImage(input, settings, function* (reader) {
    const pixels = yield* new Pipeline(readerSource(reader, settings), settings).readAll();
    yield* reader.skipRows();
    return { ...pixels, ...factsOf(reader.raster as Raster, input) };
  });
}

/** `transform` for an async source, which is read to its end. */
export async function transformFrom<
  Type extends SampleType = 'stored',
  Into extends Samples = never,
  Normal extends Normalize | undefined = undefined,
>(
  source: AsyncSource,
  options?: TransformOptions<Type, Into, Normal> & AbortOptions,
): Promise<Image<TransformedData<Type, Into, Normal>> & WithRange> {
  const settings = readTransformSettings(options);
  const image = await useUp(source, readSignal(options), (input) => transformWhole(input, settings));
  return image as Image<TransformedData<Type, Into, Normal>>;
}
