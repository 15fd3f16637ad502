// PACKED_BITS: a PAM with the raster of a PBM.
import type { Header } from '../../types.js';
import { found } from '../findings.js';
import { guessing, type Reading } from '../reading.js';

/** In bytes. */
export const ONE_BIT = 0.125;

export function packedBits(reading: Reading): Reading[] {
  const { magic, channels, maxval } = reading.header;
  if (magic !== 'P7' || channels > 1 || maxval > 1) return [];
  const message = 'The PAM has eight pixels a byte, as GraphicsMagick writes; write a byte for each, or write PBM';
  return [guessing(reading, found('PACKED_BITS', reading.bodyStart, message), { sampleBytes: ONE_BIT })];
}

export function unpackBits({ width, height }: Header, packed: Uint8Array): Uint8Array {
  const samples = new Uint8Array(width * height);
  const rowBytes = Math.ceil(width / 8);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      samples[row * width + column] = (~packed[row * rowBytes + (column >> 3)] >> (7 - (column & 7))) & 1;
    }
  }
  return samples;
}
