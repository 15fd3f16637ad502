import { sizeOf } from '../arrays.js';
import { checkObject } from '../options.js';
import { scaleOf } from '../pixels/apply.js';
import { describeImage } from '../pixels/describe.js';
import type { Image, ImageLike, Owned } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import { checkEncodeOptions, chooseHeader, type EncodeOptions } from './choose-header.js';
import { encodeHeader } from './header-text.js';
import { encodeRows, type FileRows } from './rows.js';
import { writable } from './tuple-type.js';

export function fileRowsOf(image: ImageLike, options?: EncodeOptions): FileRows {
  const { header: origin } = checkObject('image', image) as Partial<Image>;
  const given = describeImage(image);
  // A tuple type that the decoder has let pass is corrected. One that the caller made up is refused.
  const pixels = origin?.tupleType === given.tupleType ? writable(given) : given;
  const checked = checkEncodeOptions(options);
  const header = chooseHeader(pixels, sizeOf(pixels.data) === FLOAT, checked, { ...origin, scale: scaleOf(image) });
  return { header, pixels, prefix: encodeHeader(header), isWhole: true };
}

/**
 * Gives the bytes of a PBM, PGM, PPM, PAM or PFM file that holds the image. By default the format is the first of those
 * that loses nothing.
 *
 * @example
 * const file = encode({ width: 2, height: 1, channels: 1, data: Uint8Array.of(0, 255) });
 *
 * @throws {TypeError | RangeError} If a sample is above the maxval, the format cannot hold the image, or an argument is
 * wrong.
 */
export function encode(image: ImageLike, options?: EncodeOptions): Owned<Uint8Array> {
  return encodeRows(fileRowsOf(image, options));
}
