import { readSettings } from '../options.js';
import type { ConvertOptions, DataOf, ImageLike, SampleType } from '../types.js';
import { applyStages, type Derived, derive } from './apply.js';
import { describeImage } from './describe.js';

/** Applies `type`, `color` and `planar`, with the defaults that they have in `decode`. Returns a new image. */
export function convert<Source extends ImageLike, Type extends SampleType = 'stored'>(
  image: Source,
  options?: ConvertOptions<Type>,
): Derived<Source, DataOf<Type>> {
  return derive(image, applyStages(describeImage(image), readSettings(options)));
}
