import { PAETH_FILTER, UP_FILTER } from '../wasm/constants.js';
import { type Memory, paeth } from './memory.js';

/** Writes each row as the filter's number and then the filtered bytes. The row above the first lies before `from`. */
export function filterRows(
  { bytes }: Memory,
  from: number,
  to: number,
  rowBytes: number,
  rows: number,
  pixelBytes: number,
  filter: number,
): void {
  for (let row = 0; row < rows; row++) {
    bytes[to++] = filter;
    for (let column = 0; column < rowBytes; column++, from++) {
      let predicted = filter === UP_FILTER || filter === PAETH_FILTER ? bytes[from - rowBytes] : 0;
      if (filter === PAETH_FILTER && column >= pixelBytes) {
        predicted = paeth(bytes[from - pixelBytes], predicted, bytes[from - pixelBytes - rowBytes]);
      }
      bytes[to++] = bytes[from] - predicted;
    }
  }
}

/** Rows of one byte a sample to 1, 2 or 4 bits a sample, high bits first, each padded with zeros to a byte. */
export function packGray({ bytes }: Memory, from: number, to: number, width: number, rows: number, bits: number): void {
  for (let row = 0; row < rows; row++, from += width) {
    for (let column = 0; column < width; ) {
      let packed = 0;
      for (let shift = 8 - bits; shift >= 0 && column < width; shift -= bits) packed |= bytes[from + column++] << shift;
      bytes[to++] = packed;
    }
  }
}

/** zlib's checksum, carried on over more bytes. It starts at 1. */
export function adler32({ bytes }: Memory, from: number, count: number, checksum: number): number {
  let low = checksum & 0xffff;
  let high = checksum >>> 16;
  for (let index = 0; index < count; index++) {
    low = (low + bytes[from + index]) % 65521;
    high = (high + low) % 65521;
  }
  return (high << 16) | low;
}
