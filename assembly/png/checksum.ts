import { sumOf } from '../lanes';

/** The most bytes whose sums are sure to fit 32 bits, as a multiple of sixteen. */
const BLOCK: u32 = 5552;
const MODULUS: u32 = 65521;

/** Sixteen bytes a step: the low sum gains their total, and the high one [b0 ... b15] . [16 ... 1] and 16 low sums. */
export function adler32(from: usize, count: u32, checksum: u32): u32 {
  let low = checksum & 0xffff;
  let high = checksum >> 16;
  while (count) {
    const length = min(count, BLOCK);
    const end = from + length;
    let totals = i32x4.splat(0);
    let weighted = totals;
    high += low * (length & ~15);
    for (; from + 16 <= end; from += 16) {
      const front = v128.load8x8_u(from);
      const back = v128.load8x8_u(from, 8);
      weighted = i32x4.add(
        i32x4.add(weighted, i32x4.shl(totals, 4)),
        i32x4.dot_i16x8_s(front, i16x8(16, 15, 14, 13, 12, 11, 10, 9)),
      );
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(back, i16x8(8, 7, 6, 5, 4, 3, 2, 1)));
      totals = i32x4.add(totals, i32x4.dot_i16x8_s(i16x8.add(front, back), i16x8.splat(1)));
    }
    low += sumOf(totals);
    high += sumOf(weighted);
    for (; from < end; from++) {
      low += load<u8>(from);
      high += low;
    }
    low %= MODULUS;
    high %= MODULUS;
    count -= length;
  }
  return (high << 16) | low;
}
