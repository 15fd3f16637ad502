import type { Memory } from '../memory.js';

/** Puts the pixels of each row in the opposite order. */
export function mirrorRows(
  { bytes }: Memory,
  from: number,
  to: number,
  width: number,
  rows: number,
  pixelBytes: number,
): void {
  for (let row = 0; row < rows; row++, from += width * pixelBytes) {
    for (let pixel = width - 1; pixel >= 0; pixel--) {
      for (let at = 0; at < pixelBytes; at++) bytes[to++] = bytes[from + pixel * pixelBytes + at];
    }
  }
}
