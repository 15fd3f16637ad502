// From eight rows of means to octs, along the rows, and back to rows of bytes, which lie end to end.

import { ENTRY_SCALE, FLOAT, OCT_BYTES, OCT_SCALE, OCT_SNAP, OCT_STEPS, WORD } from '../../wasm/constants.js';
import { clamp, type Memory, snapped, storeSignedWord, transpose } from '../memory.js';
import { pairedSum } from './averages.js';

/** Eight rows of `count` words to `count` octs. */
export const rowsToOcts = transpose.bind(undefined, WORD);

/**
 * Each output pixel's octs from those of the source pixels that its paired entry names. They come out as samples. With
 * a `gap`, each comes out as two quads instead, and that of the lower four rows lies so many bytes after the other.
 */
export function averageOctColumns(
  { view }: Memory,
  from: number,
  to: number,
  pixels: number,
  channels: number,
  table: number,
  entryBytes: number,
  gap: number,
): void {
  for (let entry = table; entry < table + pixels * entryBytes; entry += entryBytes) {
    const scale = Math.fround(view.getFloat64(entry + ENTRY_SCALE, true) * (gap > 0 ? 1 / OCT_STEPS : OCT_SCALE));
    for (let oct = from; oct < from + channels * OCT_BYTES; oct += OCT_BYTES, to += OCT_BYTES) {
      for (let row = 0; row < 8; row++) {
        const mean = Math.fround(Math.fround(pairedSum(view, entry, oct + row * WORD, WORD)) * scale);
        if (gap === 0) storeSignedWord(view, to + row * WORD, mean);
        else view.setFloat32(to + (row >> 2) * gap + (row % 4) * FLOAT, snapped(mean, OCT_SNAP), true);
      }
    }
  }
}

export function octsToBytes({ bytes, view }: Memory, from: number, to: number, count: number, maxval: number): void {
  for (let row = 0; row < 8; row++) {
    for (let column = 0; column < count; column++) {
      bytes[to + row * count + column] = clamp(view.getInt16(from + column * OCT_BYTES + row * WORD, true), maxval);
    }
  }
}
