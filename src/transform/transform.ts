import { asBytes, kindOf } from '../arrays.js';
import { decodeBytes } from '../decode/decode.js';
import type { Bytes } from '../decode/read-header.js';
import type { Derived } from '../pixels/apply.js';
import { describeImage } from '../pixels/describe.js';
import type { Image, ImageLike, Samples, SampleType } from '../types.js';
import { runAtOnce, withBytes } from './bytes-source.js';
import { imageSource } from './image-source.js';
import { readTransformSettings, type TransformSettings, transforms } from './options.js';
import { Pipeline } from './pipeline.js';
import type { Normalize, TransformedData, TransformOptions, WithRange } from './public-types.js';
import type { ImageSource } from './types.js';

export function transformBytes(input: Uint8Array, settings: TransformSettings): Image & WithRange {
  if (!transforms(settings)) return decodeBytes(input, settings);
  const [pixels, facts] = withBytes(input, settings, (source) => new Pipeline(source, settings).readAll());
  return { ...pixels, ...facts };
}

/** The rows of an argument that is not bytes. */
export function checkImage(input: unknown): ImageSource {
  if ((input as ImageLike | undefined)?.data) return imageSource(describeImage(input as ImageLike));
  throw new TypeError(`input must be a file's bytes or an image; got ${kindOf(input)}. For streams use transformFrom`);
}

/** Decodes the first image of a file's bytes, and crops, stretches, resizes and normalises it on the way. */
export function transform<
  Type extends SampleType = 'stored',
  Into extends Samples = never,
  Normal extends Normalize | undefined = undefined,
>(input: Bytes, options?: TransformOptions<Type, Into, Normal>): Image<TransformedData<Type, Into, Normal>> & WithRange;
/** Crops, stretches, resizes and normalises an image. Returns a new one. */
export function transform<
  Input extends ImageLike,
  Type extends SampleType = 'stored',
  Into extends Samples = never,
  Normal extends Normalize | undefined = undefined,
>(
  input: Input,
  options?: TransformOptions<Type, Into, Normal>,
): Derived<Input, TransformedData<Type, Into, Normal>> & WithRange;
export function transform(input: Bytes | ImageLike, options?: TransformOptions): object {
  const bytes = asBytes(input);
  const settings = readTransformSettings(options);
  if (bytes) return transformBytes(bytes, settings);
  const { planar: _, ...carried } = input as ImageLike;
  return { ...carried, ...runAtOnce(new Pipeline(checkImage(input), settings).readAll()) };
}
