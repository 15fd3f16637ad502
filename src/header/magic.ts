import type { SampleSize } from '../arrays.js';
import type { Header, Magic, Shape } from '../types.js';
import { BYTE, FLOAT, WORD } from '../wasm/constants.js';

/** The largest width, height or depth: libnetpbm keeps them in a C int. */
export const MAX_DIMENSION = 0x7fffffff;

export function isPlain({ magic }: Header): boolean {
  return magic < 'P4';
}

export function isBitmap(magic: Magic): boolean {
  return magic === 'P1' || magic === 'P4';
}

export function isFloat(magic: Magic): boolean {
  return magic > 'P7';
}

export function hasHalves(magic: Magic): boolean {
  return magic === 'PH' || magic === 'Ph';
}

/** In the file. */
export function sampleSize({ magic, maxval }: Header): SampleSize {
  return maxval > 255 || hasHalves(magic) ? WORD : isFloat(magic) ? FLOAT : BYTE;
}

export function describeSize({ magic, width, height, maxval }: Header): string {
  return `${width}x${height} pixels of ${magic}${isFloat(magic) ? '' : ` with maxval ${maxval}`}`;
}

/** The length of some rows of a raw raster; of a plain one, the least that could hold them. */
export function rasterBytes(header: Header, rows: number = header.height): number {
  const { magic, width, channels } = header;
  const samples = width * channels * rows;
  if (magic === 'P4') return Math.ceil(width / 8) * rows;
  return magic === 'P2' || magic === 'P3' ? samples * 2 - 1 : samples * sampleSize(header);
}

/** How many leading channels are colour (1 gray, 3 RGB, 4 CMYK), and whether alpha follows them. */
export interface Meaning {
  colors: number;
  alpha: boolean;
}

const KNOWN_TYPE = /^(BLACKANDWHITE|GRAYSCALE|RGB|CMYK)(_ALPHA)?/;

/** What a tuple type promises, if it begins with a known one, as libjxl's RGB Optional and dcraw's RGBG do. */
function namedMeaning(tupleType: string): Meaning | undefined {
  // The most common by far, and a match would cost a small image a tenth of its time.
  if (tupleType === 'RGB') return { colors: 3, alpha: false };
  const match = KNOWN_TYPE.exec(tupleType);
  return match ? { colors: match[1] === 'RGB' ? 3 : match[1] === 'CMYK' ? 4 : 1, alpha: !!match[2] } : undefined;
}

/** What the channels that are really there mean, if that can be told. */
export function meaningOf({ tupleType, channels }: Pick<Shape, 'tupleType' | 'channels'>): Meaning | undefined {
  const named = namedMeaning(tupleType);
  if (named && named.colors <= channels) return { colors: named.colors, alpha: named.alpha && named.colors < channels };
  if (channels > (tupleType ? 1 : 4)) return undefined;
  return { colors: channels > 2 ? 3 : 1, alpha: channels % 2 === 0 };
}

/** Surplus channels are no conflict: libnetpbm checks only for a least depth. */
export function contradictsTupleType({ tupleType, channels, maxval }: Shape): boolean {
  // A longer type is the writer's own, and promises nothing.
  const named = !tupleType.replace(KNOWN_TYPE, '') && namedMeaning(tupleType);
  return !!named && (named.colors + +named.alpha > channels || (tupleType[0] === 'B' && maxval > 1));
}

/** The index of the alpha channel, or -1. A tuple type of one's own keeps it last, as PAM advises. */
export function alphaChannel(shape: Shape): number {
  const meaning = meaningOf(shape);
  if (meaning?.alpha) return meaning.colors;
  return shape.tupleType.endsWith('_ALPHA') && shape.channels > (meaning?.colors ?? 0) ? shape.channels - 1 : -1;
}
