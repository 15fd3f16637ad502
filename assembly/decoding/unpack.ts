import { held, laneMask } from '../lanes';

/**
 * Sixteen PBM pixels from the two bytes that `spread` picks. A set bit is black, which is sample 0.
 *
 *   spread  [a  a  a  a  a a a a  b  b  ...]
 *   & bit   [80 40 20 10 8 4 2 1  80 40 ...]  == 0 ? 255 : 0
 */
function pixelsOf(bytes: v128, spread: v128, bit: v128): v128 {
  return i8x16.eq(v128.and(i8x16.swizzle(bytes, spread), bit), i8x16.splat(0));
}

/** P4 rows, each padded to a byte, to one byte a pixel. Pad bits spill into the next row, which overwrites them. */
export function unpackBits(from: usize, to: usize, width: u32, rows: u32, white: u32): void {
  // The `or` keeps it in a register: see `held`.
  const bit = v128.or(held(0), i64x2.splat(0x0102040810204080));
  const first = i64x2(0, 0x0101010101010101);
  const second = i64x2(0x0202020202020202, 0x0303030303030303);
  const whites = held(white * 0x01010101);
  // One store covers such a row.
  if (width <= 16) {
    do {
      v128.store(to, v128.and(pixelsOf(v128.load32_zero(from), first, bit), whites));
      to += width;
      from += (width + 7) >> 3;
    } while (--rows);
    return;
  }
  do {
    const end = to + width;
    let source = from;
    // A comparison gives 255 by itself, so the mask can be left out, which saves a quarter of the work.
    if (white === 255 && width > 64) {
      do {
        const low = v128.load32_zero(source);
        const high = v128.load32_zero(source, 4);
        v128.store(to, pixelsOf(low, first, bit));
        v128.store(to, pixelsOf(low, second, bit), 16);
        v128.store(to, pixelsOf(high, first, bit), 32);
        v128.store(to, pixelsOf(high, second, bit), 48);
        source += 8;
        to += 64;
      } while (to < end);
    } else {
      do {
        const low = v128.load32_zero(source);
        v128.store(to, v128.and(pixelsOf(low, first, bit), whites));
        v128.store(to, v128.and(pixelsOf(low, second, bit), whites), 16);
        source += 4;
        to += 32;
      } while (to < end);
    }
    to = end;
    from += (width + 7) >> 3;
  } while (--rows);
}

/** Copies rows last to first, sixteen bytes a step: PFM stores the bottom row first. */
export function reverseRows(from: usize, to: usize, rowBytes: u32, rows: u32): void {
  do {
    rows--;
    const row = from + rows * rowBytes;
    for (let at: u32 = 0; at < rowBytes; at += 16) v128.store(to + at, v128.load(row + at));
    to += rowBytes;
  } while (rows);
}

/** [s e(5) f(10)] -> the same bits, 13 places up -> times 2^112, which moves the exponent and copes with subnormals. */
export function widenHalves(from: usize, to: usize, count: u32, isBigEndian: bool): void {
  const widen = laneMask(2, 4, isBigEndian);
  for (const end = from + count * 2; from < end; from += 8, to += 16) {
    const halves = i8x16.swizzle(v128.load(from), widen);
    const magnitude = i32x4.shr_u(i32x4.shl(halves, 17), 4);
    const isSpecial = i32x4.ge_s(magnitude, i32x4.splat(31 << 23));
    const widened = v128.or(f32x4.mul(magnitude, i32x4.splat(239 << 23)), i32x4.shr_u(i32x4.shl(isSpecial, 24), 1));
    v128.store(to, v128.or(widened, i32x4.shl(i32x4.shr_u(halves, 15), 31)));
  }
}
