import { sizeOf } from '../arrays.js';
import { encode } from '../encode/encode.js';
import { type Format, pnmFormatOf } from '../encode/format.js';
import { showText } from '../errors.js';
import { meaningOf } from '../header/format.js';
import { convert } from '../pixels/convert.js';
import { rescale } from '../pixels/operations.js';
import type { Image, Pixels } from '../types.js';
import { BYTE, FLOAT } from '../wasm/constants.js';

/** 'pnm' is whichever of PBM, PGM and PPM fits. */
export const OUTPUT_FORMATS = ['png', 'pbm', 'pgm', 'ppm', 'pnm', 'pam', 'pfm'] as const;

export interface Encoding {
  to: (typeof OUTPUT_FORMATS)[number];
  plain?: boolean;
  maxval?: number;
}

/** Raw PBM, PGM, PPM and PAM files hold any number of images. Others hold one. */
export function holdsOneImage({ to, plain }: Encoding): boolean {
  return to === 'png' || to === 'pfm' || !!plain;
}

async function encodePng(image: Pixels, maxval: number): Promise<Uint8Array> {
  const meaning = meaningOf(image);
  if (!meaning || meaning.colors + +meaning.alpha < image.channels) {
    const found = `${image.channels} channels with tuple type ${showText(image.tupleType)}`;
    throw new RangeError(`PNG cannot hold ${found}; use --to pam${meaning ? ', or choose some with --color' : ''}`);
  }
  const scaled = image.maxval === maxval ? image : rescale(image, maxval);
  const { width, height, channels, data } =
    meaning.colors === 4 ? convert(scaled, { color: meaning.alpha ? 'rgba' : 'rgb' }) : scaled;
  const png = await import('fast-png');
  return png.encode({ width, height, channels, data: data as Uint8Array, depth: maxval > 255 ? 16 : 8 });
}

export async function encodeAs(image: Image, { to, plain, maxval }: Encoding): Promise<Uint8Array> {
  if (to === 'pfm') return encode(image, { format: to });
  if (to === 'png') return encodePng(image, maxval ?? (sizeOf(image.data) === BYTE ? 255 : 65535));
  const newMax = maxval ?? (sizeOf(image.data) === FLOAT ? 65535 : undefined);
  const scaled = newMax ? rescale(image, newMax) : image;
  const format: Format = to === 'pnm' ? (pnmFormatOf(scaled) ?? (image.channels < 3 ? 'pgm' : 'ppm')) : to;
  return encode(scaled, { format, plain, comments: image.header.comments });
}
