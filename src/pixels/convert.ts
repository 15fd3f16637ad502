import { sizeOf } from '../arrays.js';
import { readSettings, refuseOptions } from '../options.js';
import { formatOfType } from '../strips/plan.js';
import type { ConvertOptions, DataOf, ImageLike, SampleType } from '../types.js';
import { applyStages, type Derived, derive, scaleOf } from './apply.js';
import { describeImage } from './describe.js';

/**
 * Gives a new image with another sample type, other channels or another layout: what `decode` would have given with
 * these options.
 *
 * @example
 * const gray = convert(image, { type: 'float32', color: 'gray' });
 *
 * @throws {TypeError | RangeError} If the image's fields do not agree with its `data`, or an option is wrong.
 */
export function convert<Source extends ImageLike, Type extends SampleType = 'stored'>(
  image: Source,
  options?: ConvertOptions<Type>,
): Derived<Source, DataOf<Type>> {
  const pixels = describeImage(image);
  const settings = readSettings(options);
  refuseOptions(settings, ['into'], 'transform');
  const format = formatOfType(settings.type, { size: sizeOf(pixels.data), maxval: pixels.maxval });
  return derive(image, applyStages(pixels, format, settings, scaleOf(image)));
}
