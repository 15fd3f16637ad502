import { arrayOfSize, bytesOf, type SampleSize, sizeOf } from '../arrays.js';
import { alphaChannel, meaningOf } from '../header/magic.js';
import { checkObject, oneOf, wholeNumber } from '../options.js';
import type { DataOf, ImageLike, Owned, Pixels } from '../types.js';
import { FIRST_STRIP, FLOAT, INPUT, STRIP } from '../wasm/constants.js';
import { engineFor } from '../wasm/engine.js';
import { writingKernels } from '../wasm/writing.js';
import { applyStages, checkRange, type Derived, derive } from './apply.js';
import { describeImage } from './describe.js';

type Integers = Owned<Uint8Array | Uint16Array>;

/** Scales samples to a new maxval, exactly as `pamdepth` does. */
export function rescale<Source extends ImageLike>(image: Source, maxval: number): Derived<Source, Integers> {
  const pixels = describeImage(image);
  wholeNumber('maxval', maxval, 1, 65535);
  return derive(image, applyStages(pixels, { type: 'stored', color: 'stored', planar: !!pixels.planar, maxval }));
}

const ORDER = ['pbm', 'pgm', 'ppm'] as const;

export interface PromoteOptions {
  /** By default the image's own, as is `maxval`. */
  format?: 'pbm' | 'pgm' | 'ppm';
  maxval?: number;
}

/** Moves an image up the order PBM, PGM, PPM, and to a maxval at least as high. */
export function promote<Source extends ImageLike>(image: Source, options: PromoteOptions): Derived<Source, Integers> {
  const pixels = describeImage(image);
  const { channels, tupleType } = pixels;
  if (sizeOf(pixels.data) === FLOAT || (channels !== 1 && channels !== 3) || !meaningOf(pixels)) {
    throw new RangeError('image must be black and white, gray or RGB, in whole numbers and with no alpha; use convert');
  }
  const own = channels === 3 ? 'ppm' : tupleType === 'BLACKANDWHITE' && pixels.maxval === 1 ? 'pbm' : 'pgm';
  const format = oneOf('format', checkObject('options', options).format ?? own, ORDER);
  if (ORDER.indexOf(format) < ORDER.indexOf(own)) {
    throw new RangeError(`format cannot go down from '${own}' to '${format}'; use convert or rescale`);
  }
  const maxval = wholeNumber('maxval', options.maxval ?? pixels.maxval, pixels.maxval, format === 'pbm' ? 1 : 65535);
  const color = format === 'pbm' ? 'stored' : format === 'pgm' ? 'gray' : 'rgb';
  return derive(image, applyStages(pixels, { type: 'stored', color, planar: !!pixels.planar, maxval }));
}

function invertInto(output: Uint8Array, pixels: Pixels, size: SampleSize): void {
  const [kernels, memory] = [writingKernels(engineFor()), engineFor().bytes];
  const input = bytesOf(pixels.data);
  const alpha = alphaChannel(pixels);
  const stride = pixels.channels * size;
  for (let at = 0; at < input.length; at += STRIP) {
    const length = Math.min(STRIP, input.length - at);
    memory.set(input.subarray(at, at + length), INPUT);
    kernels.invertSamples(INPUT, FIRST_STRIP, length / size, size, pixels.maxval);
    const first = (alpha * size + stride - (at % stride)) % stride;
    if (alpha >= 0 && !pixels.planar && first < length) {
      const count = Math.ceil((length - first) / stride);
      kernels.copySamples(INPUT + first, FIRST_STRIP + first, count, stride, stride, size);
    }
    output.set(memory.subarray(FIRST_STRIP, FIRST_STRIP + length), at);
  }
  if (alpha >= 0 && pixels.planar) {
    const planeBytes = input.length / pixels.channels;
    output.set(input.subarray(alpha * planeBytes, (alpha + 1) * planeBytes), alpha * planeBytes);
  }
}

/** `maxval - v` for every sample but alpha. */
export function invert<Source extends ImageLike>(image: Source): Derived<Source, DataOf<'stored'>> {
  const pixels = describeImage(image);
  checkRange(pixels, 'image.data');
  const size = sizeOf(pixels.data) as SampleSize;
  const data = new (arrayOfSize(size))(pixels.data.length);
  invertInto(bytesOf(data), pixels, size);
  return derive(image, { ...pixels, data });
}
