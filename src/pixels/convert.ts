import { sizeOf } from '../arrays.js';
import { readSettings } from '../options.js';
import { formatOfType } from '../strips/plan.js';
import type { ConvertOptions, DataOf, ImageLike, SampleType } from '../types.js';
import { applyStages, type Derived, derive } from './apply.js';
import { describeImage } from './describe.js';

/** Applies `type`, `color` and `planar`, with the defaults that they have in `decode`. Returns a new image. */
export function convert<Source extends ImageLike, Type extends SampleType = 'stored'>(
  image: Source,
  options?: ConvertOptions<Type>,
): Derived<Source, DataOf<Type>> {
  const pixels = describeImage(image);
  const settings = readSettings(options);
  const format = formatOfType(settings.type, { size: sizeOf(pixels.data), maxval: pixels.maxval });
  return derive(image, applyStages(pixels, format, settings));
}
