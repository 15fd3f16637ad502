// What a magic number says about the raster.
import type { SampleSize } from '../arrays.js';
import type { Header, Magic } from '../types.js';
import { BYTE, FLOAT, WORD } from '../wasm/constants.js';

/** The largest width, height or depth: libnetpbm keeps them in a C int. */
export const MAX_DIMENSION = 0x7fffffff;

export const MAGICS: readonly Magic[] = ['P1', 'P2', 'P3', 'P4', 'P5', 'P6', 'P7', 'PF', 'Pf', 'PF4', 'PH', 'Ph'];

export function isPlain({ magic }: Pick<Header, 'magic'>): boolean {
  return magic === 'P1' || magic === 'P2' || magic === 'P3';
}

export function isBitmap(magic: Magic): boolean {
  return magic === 'P1' || magic === 'P4';
}

export function hasHalves(magic: Magic): boolean {
  return magic === 'PH' || magic === 'Ph';
}

export function isFloat(magic: Magic): boolean {
  return magic === 'PF' || magic === 'Pf' || magic === 'PF4' || hasHalves(magic);
}

export function isRgb(magic: Magic): boolean {
  return magic === 'P6' || magic === 'P3' || magic === 'PF' || magic === 'PH';
}

/** The size of a raw sample in the file. */
export function sampleSize({ magic, maxval }: Header): SampleSize {
  if (maxval > 255 || hasHalves(magic)) return WORD;
  return isFloat(magic) ? FLOAT : BYTE;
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

/** libvips marks its PFM files with a comment. They have their top row first, and may have blanks after the scale. */
export function isFromVips({ magic, comments }: { magic?: Magic; comments?: readonly string[] }): boolean {
  return (magic === 'PF' || magic === 'Pf') && comments?.some((text) => text.startsWith('vips2ppm')) === true;
}
