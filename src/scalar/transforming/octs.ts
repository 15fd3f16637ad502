// From eight rows of means to octs, along the rows, and back to rows of bytes, which lie end to end.
import { ENTRY_SCALE, OCT_BYTES, OCT_SCALE, WORD } from '../../wasm/constants.js';
import { clamp, copySample, type Memory, storeSignedWord } from '../memory.js';
import { pairedSum } from './averages.js';

/** Eight rows of `count` words, which begin `rowBytes` apart, to `count` octs. */
export function rowsToOcts({ view }: Memory, from: number, to: number, count: number, rowBytes: number): void {
  for (let row = 0; row < 8; row++) {
    for (let column = 0; column < count; column++) {
      copySample(view, from + row * rowBytes + column * WORD, to + column * OCT_BYTES + row * WORD, WORD);
    }
  }
}

/** Each output pixel's octs from those of the source pixels that its paired entry names. They come out as samples. */
export function averageOctColumns(
  { view }: Memory,
  from: number,
  to: number,
  pixels: number,
  channels: number,
  table: number,
  entryBytes: number,
): void {
  for (let entry = table; entry < table + pixels * entryBytes; entry += entryBytes) {
    const scale = Math.fround(view.getFloat64(entry + ENTRY_SCALE, true) * OCT_SCALE);
    for (let lane = 0; lane < channels * OCT_BYTES; lane += WORD, to += WORD) {
      storeSignedWord(view, to, Math.fround(pairedSum(view, entry, from + lane, WORD)) * scale);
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
