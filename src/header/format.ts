import type { Size } from '../arrays.js';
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

export function sampleSize({ magic, maxval }: Header): Size {
  return isFloat(magic) ? FLOAT : maxval > 255 ? WORD : BYTE;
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

/** What a tuple type promises, if it is one of the known ones. */
function namedMeaning(tupleType: string): Meaning | undefined {
  const alpha = tupleType.endsWith('_ALPHA');
  const name = alpha ? tupleType.slice(0, -6) : tupleType;
  const colors = name === 'RGB' ? 3 : name === 'CMYK' ? 4 : +(name === 'GRAYSCALE' || name === 'BLACKANDWHITE');
  return colors ? { colors, alpha } : undefined;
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
  const named = namedMeaning(tupleType);
  return !!named && (named.colors + +named.alpha > channels || (tupleType[0] === 'B' && maxval > 1));
}

/** The index of the alpha channel, or -1. A tuple type of one's own keeps it last, as PAM advises. */
export function alphaChannel(shape: Shape): number {
  const meaning = meaningOf(shape);
  if (meaning) return meaning.alpha ? meaning.colors : -1;
  return shape.tupleType.endsWith('_ALPHA') ? shape.channels - 1 : -1;
}
