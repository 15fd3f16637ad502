import { BYTE, PLAIN_LINE, PRINTER_LEFT_IN_ROW, PRINTER_LINE_LENGTH, TABLE } from '../../src/wasm/constants';
import { heldWords, laneMask, sumOf } from '../lanes';

const LF: u8 = 10;
const SPACE: u8 = 32;
/** Beside TABLE's 1000 entries: the same numbers with leading zeros. */
const PADDED: usize = TABLE + 4000;

/** [v0 ... v7] > 9, > 99, > 999, > 9999: each comparison that holds is a further digit. */
export function countDigits(from: usize, count: u32, size: u32): u32 {
  const widen = laneMask(size, 2);
  // Halving keeps each word positive, and all four limits are odd.
  const one = heldWords(9 >> 1);
  const two = heldWords(99 >> 1);
  const three = heldWords(999 >> 1);
  const four = heldWords(9999 >> 1);
  let sums = i32x4.splat(0);
  for (let index: u32 = 0; index < count; index += 8) {
    let halves = i16x8.shr_u(i8x16.swizzle(v128.load(from + index * size), widen), 1);
    if (count - index < 8)
      halves = v128.and(halves, i16x8.lt_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), heldWords(count - index)));
    const low = i16x8.add(i16x8.gt_s(halves, one), i16x8.gt_s(halves, two));
    const high = i16x8.add(i16x8.gt_s(halves, three), i16x8.gt_s(halves, four));
    sums = i32x4.sub(sums, i32x4.dot_i16x8_s(i16x8.add(low, high), i16x8.splat(1)));
  }
  return count + sumOf(sums);
}

/** An entry is a number's digits, and their count in its top byte: 42 -> ['4' '2' 0 2]. */
function buildTable(maxval: u32, isBitmap: bool): void {
  for (let value: u32 = 0; value <= min<u32>(maxval, 999); value++) {
    const padded = 0x303030 | (value / 100) | (((value / 10) % 10) << 8) | ((value % 10) << 16);
    const digits: u32 = value < 10 ? 1 : value < 100 ? 2 : 3;
    // In P1 a black sample, 0, is written as 1.
    const sample = isBitmap ? 1 - value : value;
    store<u32>(sample << 2, (padded >> ((3 - digits) * 8)) | (digits << 24), TABLE);
    store<u32>(value << 2, padded, PADDED);
  }
}

/** One store a sample, from a table: where the next one goes depends on this one, so lanes would not help. */
export function printSamples(
  from: usize,
  to: usize,
  count: u32,
  size: u32,
  rowSamples: u32,
  maxval: u32,
  isBitmap: bool,
): u32 {
  buildTable(maxval, isBitmap);
  const gap: usize = isBitmap ? 0 : 1;
  const mask: u32 = size === BYTE ? 0xff : 0xffff;
  let left = load<u32>(PRINTER_LEFT_IN_ROW);
  const lineLength = load<u32>(PRINTER_LINE_LENGTH);
  // Where a sample may end at the latest, not counting the gap before it.
  let lineLimit = to - lineLength + PLAIN_LINE - gap;
  let nextGap: usize = lineLength > 0 ? gap : 0;
  let at = to;
  while (count) {
    const run = min(count, left);
    for (const end = from + run * size; from < end; from += size) {
      const value = load<u16>(from) & mask;
      let entry = load<u32>(min<u32>(value, 999) << 2, TABLE);
      let digits = entry >> 24;
      if (value >= 1000) {
        entry = load<u32>((value / 1000) << 2, TABLE);
        digits = (entry >> 24) + 3;
      }
      store<u8>(at, SPACE);
      if (at + digits > lineLimit) {
        store<u8>(at++, LF);
        lineLimit = at + PLAIN_LINE - gap;
      } else at += nextGap;
      nextGap = gap;
      store<u32>(at, entry);
      at += digits;
      if (value >= 1000) store<u32>(at - 3, load<u32>((value % 1000) << 2, PADDED));
    }
    count -= run;
    left -= run;
    if (!left) {
      store<u8>(at++, LF);
      lineLimit = at + PLAIN_LINE - gap;
      nextGap = 0;
      left = rowSamples;
    }
  }
  store<u32>(PRINTER_LEFT_IN_ROW, left);
  store<u32>(PRINTER_LINE_LENGTH, at + PLAIN_LINE - gap - lineLimit);
  return <u32>(at - to);
}
