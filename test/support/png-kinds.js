import { randomImage } from './images.js';
import { createRandom } from './random.js';
import { scalarConvert } from './scalar-convert.js';

const random = createRandom(51);
const TYPES = { GRAYSCALE: 1, GRAYSCALE_ALPHA: 2, RGB: 3, RGB_ALPHA: 4, CMYK: 4, CMYK_ALPHA: 5 };

/** Noise on top and a ramp below, so that every filter is chosen somewhere. */
function imageOf(fixed) {
  const image = randomImage(random, { width: 37, height: 9, ...fixed });
  if (random.chance(0.5) && image.maxval > 15)
    image.data = image.data.map((_, index) => (index * 3) % (image.maxval + 1));
  return image;
}

/** Pairs of a name and an image, for every kind of PNG that is written. */
export const PNG_KINDS = [
  ...Object.entries(TYPES).flatMap(([tupleType, channels]) =>
    [1, 3, 7, 15, 100, 255, 1000, 4095, 65535].map((maxval) => [
      `${tupleType} ${maxval}`,
      imageOf({ magic: 'P7', tupleType, channels, maxval }),
    ]),
  ),
  ...['PF', 'Pf', 'P4'].map((magic) => [magic, imageOf({ magic })]),
  ['one pixel', imageOf({ magic: 'P6', width: 1, height: 1 })],
  ['several chunks', imageOf({ magic: 'P6', maxval: 65535, width: 700, height: 600 })],
];

/** What a reader that gives RGBA must find. */
export function rgbaOf(image) {
  const isDeep = image.maxval > 255 || image.data instanceof Float32Array;
  return scalarConvert(image, { type: isDeep ? 'uint16' : 'uint8', color: 'rgba' }).data;
}
