import { alphaChannel, FLOAT, type Header, type Shape } from '../../internal/pictures.js';
import {
  type ChooseMaxval,
  type Format,
  fullScale,
  inOrder,
  netpbmPieces,
  pngMaxval,
  pngPieces,
  pnmFormatOf,
  type RowChunks,
  writable,
} from '../../internal/writing.js';
import { openSpool } from './spool.js';

/** 'pnm' is whichever of PBM, PGM and PPM fits. */
export const OUTPUT_FORMATS = ['png', 'pbm', 'pgm', 'ppm', 'pnm', 'pam', 'pfm'] as const;

export interface Encoding {
  to: (typeof OUTPUT_FORMATS)[number];
  plain?: boolean;
  keepDepth?: boolean;
}

/** Raw PBM, PGM, PPM and PAM files hold any number of images. Others hold one. */
export function holdsOneImage({ to, plain }: Encoding): boolean {
  return to === 'png' || to === 'pfm' || plain === true;
}

/** A PNG records a number of bits, and no other maxval. */
export function fitsPng(maxval: number): boolean {
  return Number.isInteger(Math.log2(maxval + 1));
}

/** Names all the flags that the image needs to fit a format. The library would name one lack at a time. */
function checkFit(shape: Shape, format: Format, origin: Header): void {
  const hasAlpha = alphaChannel(shape) !== undefined;
  const colors = hasAlpha ? shape.channels - 1 : shape.channels;
  const holdsRgb = format === 'ppm' || format === 'pfm';
  const flags: string[] = [];
  if (hasAlpha) flags.push('--background white');
  if (colors > 1 && !(colors === 3 && holdsRgb)) flags.push(holdsRgb ? '--color rgb' : '--color gray');
  if (format === 'pbm' && shape.maxval > 1) flags.push('--maxval 1');
  if (format === 'pbm' && flags.length > 0)
    throw new RangeError(`PBM holds only black and white; add ${flags.join(' ')}`);
  const isPf4 = format === 'pfm' && origin.magic === 'PF4';
  if (hasAlpha && format !== 'pam' && !isPf4) {
    throw new RangeError(
      `${format.toUpperCase()} holds no alpha; use --to pam or png, or add ${flags.join(' ')} to lay the image over white`,
    );
  }
}

/** Undefined for PFM, which holds floats. */
export function maxvalChooser({ to, keepDepth }: Encoding): ChooseMaxval | undefined {
  if (to === 'pfm') return undefined;
  return (shape, size) => {
    if (size === FLOAT) return 65535;
    if (to !== 'png') return shape.maxval;
    const isBitmap = shape.tupleType === 'BLACKANDWHITE' && shape.maxval === 1;
    if (keepDepth || isBitmap) return pngMaxval(shape, size);
    // Scripts rely on 8 or 16 full bits, and some readers undo `sBIT`.
    return fullScale(size);
  };
}

function netpbmFormatOf(rows: RowChunks, origin: Header, to: Format | 'pnm'): Format {
  const shape = writable(rows.shape);
  const nearestPnm = shape.channels < 3 ? 'pgm' : 'ppm';
  const format = to === 'pnm' ? (pnmFormatOf(shape) ?? nearestPnm) : to;
  checkFit(shape, format, origin);
  return format;
}

/** One image's file, piece by piece. Rows whose order must be turned wait in `folder`, if they are many. */
export function encodeAs(
  rows: RowChunks,
  origin: Header,
  { to, plain }: Encoding,
  folder: string,
): AsyncGenerator<Uint8Array> {
  const ordered = inOrder(rows, to === 'pfm', (length) => openSpool(length, folder));
  return to === 'png' ? pngPieces(ordered) : netpbmPieces(ordered, origin, netpbmFormatOf(rows, origin, to), plain);
}
