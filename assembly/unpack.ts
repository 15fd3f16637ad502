/**
 * Sixteen PBM pixels from the two bytes that `spread` picks. A set bit is black, which is sample 0.
 *
 *   spread  [a  a  a  a  a a a a  b  b  ...]
 *   & bit   [80 40 20 10 8 4 2 1  80 40 ...]  == 0 ? white : 0
 */
function storePixels(to: usize, spread: v128, bit: v128, white: v128): void {
  v128.store(to, v128.and(i8x16.eq(v128.and(spread, bit), i8x16.splat(0)), white));
}

/** P4 rows, each padded to a byte, to one byte a pixel. */
export function unpackBits(from: usize, to: usize, width: u32, rows: u32, whiteValue: u32): void {
  const bit = i64x2.splat(0x0102040810204080);
  const white = i8x16.splat(<i8>whiteValue);
  const first = i64x2(0, 0x0101010101010101);
  const second = i64x2(0x0202020202020202, 0x0303030303030303);
  const third = i64x2(0x0404040404040404, 0x0505050505050505);
  const fourth = i64x2(0x0606060606060606, 0x0707070707070707);
  do {
    const end = to + width;
    let source = from;
    for (; to + 64 <= end; to += 64, source += 8) {
      const bytes = v128.load64_zero(source);
      inline.always(storePixels(to, i8x16.swizzle(bytes, first), bit, white));
      inline.always(storePixels(to + 16, i8x16.swizzle(bytes, second), bit, white));
      inline.always(storePixels(to + 32, i8x16.swizzle(bytes, third), bit, white));
      inline.always(storePixels(to + 48, i8x16.swizzle(bytes, fourth), bit, white));
    }
    // Pad bits spill into the next row, which then overwrites them.
    for (; to < end; to += 16, source += 2) {
      inline.always(storePixels(to, i8x16.swizzle(v128.load32_zero(source), first), bit, white));
    }
    to = end;
    from += (width + 7) >> 3;
  } while (--rows);
}

/** Copies rows last to first, sixteen bytes a step: PFM stores the bottom row first. */
export function reverseRows(from: usize, to: usize, rowBytes: u32, rows: u32): void {
  do {
    const row = from + --rows * rowBytes;
    for (let at: u32 = 0; at < rowBytes; at += 16) v128.store(to + at, v128.load(row + at));
    to += rowBytes;
  } while (rows);
}
