import { fullScale, kindOf, type SampleSize, sizeOf } from '../arrays.js';
import { MAX_DIMENSION } from '../header/magic.js';
import { checkObject, checkSamples, wholeNumber } from '../options.js';
import type { ImageLike, Pixels, Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';

const TUPLE_TYPES = ['GRAYSCALE', 'GRAYSCALE_ALPHA', 'RGB', 'RGB_ALPHA'];

/** Checks a caller's shape, and fills in what it leaves out. Four channels are the default, as in an ImageData. */
export function describeShape(name: string, shape: Partial<Shape>, size: SampleSize): Shape {
  const { channels = 4, maxval = fullScale(size) } = checkObject(name, shape);
  const usual = TUPLE_TYPES[channels - 1] ?? '';
  const { tupleType = maxval === 1 && size !== FLOAT ? usual.replace('GRAYSCALE', 'BLACKANDWHITE') : usual } = shape;
  if (typeof tupleType !== 'string')
    throw new TypeError(`${name}.tupleType must be a string; got ${kindOf(tupleType)}`);
  return {
    width: wholeNumber(`${name}.width`, shape.width, 1, MAX_DIMENSION),
    height: wholeNumber(`${name}.height`, shape.height, 1, MAX_DIMENSION),
    channels: wholeNumber(`${name}.channels`, channels, 1, MAX_DIMENSION),
    maxval: wholeNumber(`${name}.maxval`, maxval, 1, fullScale(size)),
    tupleType,
  };
}

/** Checks a caller's image, and fills in what it leaves out. */
export function describeImage(image: ImageLike): Pixels & { planar: boolean } {
  const data = checkSamples('image.data', checkObject('image', image).data);
  const shape = describeShape('image', image, sizeOf(data));
  const { width, height, channels } = shape;
  if (data.length !== width * height * channels) {
    const expected = `${width}x${height} pixels of ${channels} channels need ${width * height * channels}`;
    throw new RangeError(`image.data has length ${data.length}, but ${expected}`);
  }
  return { ...shape, data, planar: Boolean(image.planar) };
}
