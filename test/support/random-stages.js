// Random options for `transform`.
import { meaningOf, needsRange } from './scalar-convert.js';
import { cropOf } from './scalar-transform.js';

export const FILTERS = ['area', 'bilinear', 'bicubic', 'nearest'];

export function randomSide(random) {
  return random.pick([1, 2, random.between(1, 12), random.between(1, 40)]);
}

export function randomCrop(random, { width, height }) {
  const left = random.between(0, width - 1);
  const top = random.between(0, height - 1);
  return { left, top, width: random.between(1, width - left), height: random.between(1, height - top) };
}

function randomResize(random) {
  const filter = random.pick(FILTERS);
  if (random.chance(0.75))
    return {
      width: randomSide(random),
      height: randomSide(random),
      fit: random.pick([undefined, undefined, 'contain']),
      filter,
    };
  const shortSide = random.between(1, 12);
  const centre = random.chance(0.7) && { width: random.between(1, shortSide), height: random.between(1, shortSide) };
  return { shortSide, ...centre, filter };
}

export function randomStages(random, image) {
  const sometimes = (odds, make) => (random.chance(odds) ? make() : undefined);
  const randomLevel = () => (random.fraction() * 1.4 - 0.2) * image.maxval;
  const colors = meaningOf(image)?.[0] ?? image.channels;
  const resize = sometimes(0.6, () => randomResize(random));
  const takesNoData = image.channels === 1 && resize?.filter !== 'bicubic';
  return {
    crop: sometimes(0.6, () => randomCrop(random, image)),
    range: sometimes(0.6, () =>
      random.pick(['auto', 'robust', [randomLevel(), randomLevel()], [randomLevel(), randomLevel()]]),
    ),
    noData: sometimes(takesNoData ? 0.4 : 0, () => random.pick([0, image.maxval, -1, Number.NaN])),
    resize,
    background: sometimes(0.4, () =>
      random.pick([0, 1, random.fraction(), Array.from({ length: colors }, random.fraction)]),
    ),
  };
}

/** A tiny image or crop may hold little but odd floats, which become whole numbers only with a range. */
export function giveNeededRange(options, image) {
  const { crop, resize, noData } = options;
  const trimsFloats = image.data instanceof Float32Array && (resize?.shortSide || resize?.fit === 'cover');
  if (trimsFloats || needsRange(crop ? cropOf(image, crop) : image, noData)) options.range ??= [0, 1];
}

/** The image without floats near the largest, whose sums cancel down to noise. */
export function tamed(image) {
  if (!(image.data instanceof Float32Array)) return image;
  return { ...image, data: image.data.map((sample) => (sample > 1e38 && sample < Infinity ? 9 : sample)) };
}
