import type { Memory } from '../memory.js';

/** P4 rows, each padded to a byte, to one byte a pixel. A set bit is black, which is sample 0. */
export function unpackBits(
  { bytes }: Memory,
  from: number,
  to: number,
  width: number,
  rows: number,
  white: number,
): void {
  for (let row = 0; row < rows; row++, from += (width + 7) >> 3, to += width) {
    for (let column = 0; column < width; column++) {
      const bit = (bytes[from + (column >> 3)] >> (7 - (column & 7))) & 1;
      // A mask of all ones for a clear bit. A branch here would be mispredicted half of the time.
      bytes[to + column] = (bit - 1) & white;
    }
  }
}

/** Copies rows last to first. */
export function reverseRows({ bytes }: Memory, from: number, to: number, rowBytes: number, rows: number): void {
  for (let row = 0; row < rows; row++) {
    const start = from + (rows - 1 - row) * rowBytes;
    bytes.copyWithin(to + row * rowBytes, start, start + rowBytes);
  }
}

/** 16-bit floats to 32-bit ones. */
export function widenHalves({ view }: Memory, from: number, to: number, count: number, isBigEndian: boolean): void {
  for (let index = 0; index < count; index++, to += 4) {
    const half = view.getUint16(from + index * 2, !isBigEndian);
    const sign = half >> 15;
    const exponent = (half >> 10) & 31;
    const fraction = half & 1023;
    const magnitude = exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24;
    // Infinity and NaN keep their bits.
    if (exponent === 31) view.setInt32(to, (sign << 31) | 0x7f800000 | (fraction << 13), true);
    else view.setFloat32(to, sign ? -magnitude : magnitude, true);
  }
}
