import { sizeOf } from '../arrays.js';
import { describeImage } from '../pixels/describe.js';
import type { Image, ImageLike, Owned } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import { checkEncodeOptions, chooseHeader, type EncodeOptions } from './format.js';
import { encodeHeader } from './header-text.js';
import { encodeRows } from './raster.js';

/** The bytes of a PBM, PGM, PPM, PAM or PFM file. */
export function encode(image: ImageLike, options?: EncodeOptions): Owned<Uint8Array> {
  const pixels = describeImage(image);
  const scale = (image as Partial<Image>).header?.scale;
  const header = chooseHeader(pixels, sizeOf(pixels.data) === FLOAT, checkEncodeOptions(options), scale);
  return encodeRows(header, pixels, 'image.data', true, encodeHeader(header));
}
