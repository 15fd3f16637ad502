import { arrayOfSize, bytesOf, type SampleSize, sizeOf } from '../arrays.js';
import { nearestPnmOf } from '../encode/choose-header.js';
import { writingKernels } from '../generated/writing.js';
import { alphaChannel, meaningOf } from '../header/tuple-type.js';
import { checkOptions, oneOf, readSettings, refuseChanges, refuseOptions, wholeNumber } from '../options.js';
import type { Channels } from '../strips/decode-plan.js';
import { formatOfMaxval, formatOfType } from '../strips/plan.js';
import type { ConvertOptions, DataOf, ImageLike, Owned, Pixels, SampleType } from '../types.js';
import { FIRST_STRIP, FLOAT, INPUT, STRIP } from '../wasm/constants.js';
import { engineFor } from '../wasm/engine.js';
import { applyStages, checkRange, type Derived, derive, scaleOf } from './apply.js';
import { describeImage } from './describe.js';

/**
 * Gives a new image with another sample type, other channels or another layout: what `decode` would have given with
 * these options.
 *
 * @example
 * const gray = convert(image, { type: 'float32', color: 'gray' });
 *
 * @throws {TypeError | RangeError} If the image's fields do not agree with its `data`, its floats need a `range` from
 * `transform` first, or an option is wrong.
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

type Integers = Owned<Uint8Array | Uint16Array>;

/**
 * Gives a new image whose samples are scaled to another maxval, rounded exactly as Netpbm's `pamdepth` does.
 *
 * @example
 * const twelveBits = rescale(image, 4095);
 *
 * @throws {TypeError | RangeError} If the maxval is no whole number from 1 to 65535, or the image's fields are wrong.
 */
export function rescale<Source extends ImageLike>(image: Source, maxval: number): Derived<Source, Integers> {
  const pixels = describeImage(image);
  wholeNumber('maxval', maxval, 1, 65535);
  const channels: Channels = { color: 'stored', planar: pixels.planar };
  return derive(image, applyStages(pixels, formatOfMaxval(maxval), channels, scaleOf(image)));
}

const ORDER = ['pbm', 'pgm', 'ppm'] as const;

const COLOR_OF = { pbm: 'stored', pgm: 'gray', ppm: 'rgb' } as const;

export interface PromoteOptions {
  /**
   * The format to go up to.
   * @default the image's own
   */
  format?: 'pbm' | 'pgm' | 'ppm' | undefined;
  /**
   * The maxval to go up to.
   * @default the image's own
   */
  maxval?: number | undefined;
}

/**
 * Gives a new image that is further up the order PBM, PGM, PPM, or has a higher maxval. Nothing is lost.
 *
 * @example
 * const color = promote(image, { format: 'ppm', maxval: 65535 });
 *
 * @throws {RangeError} If the format or maxval would go down, or the image has floats or alpha.
 */
export function promote<Source extends ImageLike>(image: Source, options: PromoteOptions): Derived<Source, Integers> {
  const pixels = describeImage(image);
  const { channels } = pixels;
  if (sizeOf(pixels.data) === FLOAT || (channels !== 1 && channels !== 3) || !meaningOf(pixels)) {
    throw new RangeError('image must be black and white, gray or RGB, in whole numbers and with no alpha; use convert');
  }
  const own = nearestPnmOf(pixels);
  refuseChanges({ ...checkOptions(options), maxval: undefined });
  const format = oneOf('format', options.format ?? undefined, ORDER) ?? own;
  if (ORDER.indexOf(format) < ORDER.indexOf(own)) {
    throw new RangeError(`format cannot go down from '${own}' to '${format}'; use convert or rescale`);
  }
  const maxval = wholeNumber('maxval', options.maxval ?? pixels.maxval, pixels.maxval, format === 'pbm' ? 1 : 65535);
  return derive(image, applyStages(pixels, formatOfMaxval(maxval), { color: COLOR_OF[format], planar: pixels.planar }));
}

function invertInto(output: Uint8Array, pixels: Pixels, size: SampleSize): void {
  const kernels = writingKernels(engineFor());
  const memory = engineFor().bytes;
  const input = bytesOf(pixels.data);
  const alpha = alphaChannel(pixels);
  const stride = pixels.channels * size;
  for (let at = 0; at < input.length; at += STRIP) {
    const length = Math.min(STRIP, input.length - at);
    memory.set(input.subarray(at, at + length), INPUT);
    kernels.invertSamples(INPUT, FIRST_STRIP, length / size, size, pixels.maxval);
    if (alpha !== undefined && !pixels.planar) {
      // Alpha was inverted with the rest, and is put back. The strip may begin in the middle of a pixel.
      const first = (alpha * size + stride - (at % stride)) % stride;
      const count = Math.max(0, Math.ceil((length - first) / stride));
      kernels.copySamples(INPUT + first, FIRST_STRIP + first, count, stride, stride, size);
    }
    output.set(memory.subarray(FIRST_STRIP, FIRST_STRIP + length), at);
  }
  if (alpha !== undefined && pixels.planar) {
    const planeBytes = input.length / pixels.channels;
    output.set(input.subarray(alpha * planeBytes, (alpha + 1) * planeBytes), alpha * planeBytes);
  }
}

/**
 * Gives the negative of an image: `maxval - v` for every sample but alpha.
 *
 * @example
 * const negative = invert(image);
 *
 * @throws {TypeError | RangeError} If the image's fields do not agree with its `data`.
 */
export function invert<Source extends ImageLike>(image: Source): Derived<Source, DataOf<'stored'>> {
  const pixels = describeImage(image);
  checkRange(pixels, 'image.data');
  const size = sizeOf(pixels.data);
  const data = new (arrayOfSize(size))(pixels.data.length);
  invertInto(bytesOf(data), pixels, size);
  return derive(image, { ...pixels, data });
}
