import { kindOf } from '../arrays.js';
import { fault, misfit, WRITE_PAM } from '../faults.js';
import { isBitmap, isFloat, isRgb } from '../header/magic.js';
import { contradictsTupleType } from '../header/tuple-type.js';
import { asksForWork, BOOLEANS, checkOptions, oneOf, ROW_ORDERS, refuseChanges } from '../options.js';
import type { Color, Header, Magic, RowOrder, Shape, Step } from '../types.js';

export type Format = 'pbm' | 'pgm' | 'ppm' | 'pam' | 'pfm';

export interface EncodeOptions {
  /**
   * The file format to write.
   * @default the first of PBM, PGM, PPM, PAM and PFM that loses nothing
   */
  format?: Format | undefined;
  /**
   * Writes the samples as text: P1, P2 or P3.
   * @default false
   */
  plain?: boolean | undefined;
  /**
   * Comments for the header. One with line breaks, or too long for a line, becomes several.
   * @default none
   */
  comments?: readonly string[] | undefined;
  /**
   * Which row of a PFM is written first. 'top-first' is against the format, but libvips, Photoshop and ffmpeg 5.1 read it so.
   * @default 'stored'
   */
  rowOrder?: RowOrder | undefined;
}

const FORMATS = ['pbm', 'pgm', 'ppm', 'pam', 'pfm'] as const;
const RAW_MAGICS = { pbm: 'P4', pgm: 'P5', ppm: 'P6' } as const;
const PLAIN_MAGICS = { pbm: 'P1', pgm: 'P2', ppm: 'P3' } as const;

export function checkEncodeOptions(options: EncodeOptions = {}): EncodeOptions {
  const { format, plain, comments, rowOrder } = checkOptions(options);
  refuseChanges(options);
  if (asksForWork(Reflect.get(options, 'byteOrder'))) {
    throw new TypeError('byteOrder is for decode; files are written in the order that their format has');
  }
  oneOf('format', format, FORMATS);
  oneOf('plain', plain, BOOLEANS);
  oneOf('rowOrder', rowOrder, ROW_ORDERS);
  if (comments !== undefined && !(Array.isArray(comments) && comments.every((text) => typeof text === 'string'))) {
    throw new TypeError(`comments must be an array of strings; got ${kindOf(comments)}`);
  }
  return options;
}

export function formatOf(magic: Magic): Format {
  if (isFloat(magic)) return 'pfm';
  if (magic === 'P7') return 'pam';
  if (isBitmap(magic)) return 'pbm';
  return isRgb(magic) ? 'ppm' : 'pgm';
}

function magicFor(format: Format, plain: boolean, channels: number): Magic {
  if (format === 'pam') return 'P7';
  if (format !== 'pfm') return plain ? PLAIN_MAGICS[format] : RAW_MAGICS[format];
  if (channels === 4) return 'PF4';
  return channels === 3 ? 'PF' : 'Pf';
}

/** The one of PBM, PGM and PPM that says just what this shape says, if any does. */
export function pnmFormatOf({ channels, maxval, tupleType }: Shape): 'pbm' | 'pgm' | 'ppm' | undefined {
  if (channels === 3) return tupleType === 'RGB' ? 'ppm' : undefined;
  if (channels > 1) return undefined;
  if (tupleType === 'GRAYSCALE') return 'pgm';
  return tupleType === 'BLACKANDWHITE' && maxval === 1 ? 'pbm' : undefined;
}

export function nearestPnmOf(shape: Shape): 'pbm' | 'pgm' | 'ppm' {
  return pnmFormatOf(shape) ?? (shape.channels < 3 ? 'pgm' : 'ppm');
}

/** The options that an image must be converted with to fit any format but PAM, which holds everything. */
export function changesToFit(channels: number, maxval: number, format: Format): { color?: Color; maxval?: 1 } {
  const color = format === 'ppm' || format === 'pfm' ? 'rgb' : 'gray';
  const isHeld = channels === 1 || (channels === 3 && color === 'rgb');
  return { color: isHeld ? undefined : color, maxval: format === 'pbm' && maxval > 1 ? 1 : undefined };
}

function checkFit(shape: Shape, hasFloats: boolean, format: Format): void {
  const { channels, maxval, tupleType } = shape;
  if (hasFloats && format !== 'pfm') {
    throw new RangeError(`format '${format}' cannot hold floats; convert the image to type 'uint16' or 'uint8' first`);
  }
  if (format === 'pam') {
    if (!contradictsTupleType(shape)) return;
    throw new RangeError(`tupleType ${tupleType} does not fit ${channels} channels and maxval ${maxval}`);
  }
  const changes = changesToFit(channels, maxval, format);
  if (changes.color) {
    const problem = `${format.toUpperCase()} would drop some of the ${channels} channels`;
    const convert: Step = { action: 'convert', color: changes.color };
    throw misfit(hasFloats ? fault(problem, convert) : fault(problem, WRITE_PAM, convert));
  }
  if (changes.maxval) {
    throw new RangeError(`format 'pbm' holds only maxval 1, not ${maxval}; rescale the image first`);
  }
}

/**
 * The header of the file that will hold this shape, or an error if something would be lost. The last argument is
 * the header of the file that it came from.
 */
export function chooseHeader(
  shape: Shape,
  hasFloats: boolean,
  options: EncodeOptions,
  { magic, scale }: Partial<Pick<Header, 'magic' | 'scale'>> = {},
): Header {
  const format = options.format ?? (hasFloats ? 'pfm' : (pnmFormatOf(shape) ?? 'pam'));
  const { plain = false, comments = [] } = options;
  // Few programs read PF4, so only what came from it is written so.
  const isPf4 = format === 'pfm' && magic === 'PF4' && shape.channels === 4;
  if (!isPf4) checkFit(shape, hasFloats, format);
  if (options.rowOrder === 'bottom-first' && format !== 'pfm')
    throw new RangeError(`rowOrder 'bottom-first' works with 'pfm' only, not '${format}'`);
  if (plain && (format === 'pam' || format === 'pfm')) {
    throw new RangeError(`plain works with 'pbm', 'pgm' and 'ppm' only; this image is being written as '${format}'`);
  }
  if (comments.length && format === 'pfm') throw new RangeError("comments cannot be written in format 'pfm'");
  return {
    magic: magicFor(format, plain, shape.channels),
    width: shape.width,
    height: shape.height,
    channels: format === 'ppm' ? 3 : shape.channels,
    maxval: format === 'pfm' ? 1 : shape.maxval,
    tupleType: shape.tupleType,
    comments: [...comments],
    headerLength: 0,
    rowOrder: format === 'pfm' && options.rowOrder !== 'top-first' ? 'bottom-first' : 'top-first',
    // Negative for little-endian.
    scale: scale && Number.isFinite(scale) ? -Math.abs(scale) : -1,
  };
}
