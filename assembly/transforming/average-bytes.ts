// The vertical pass of a resize for rows of bytes, whose sums are whole numbers.
import { ENTRY_SCALE, ENTRY_TAPS, FLOAT, OCT_STEPS, TAP_BYTES, TAP_WEIGHT, WORD } from '../../src/wasm/constants';
import { held, heldFloat } from '../lanes';
import { addProducts, endOfTaps, snapped } from './samples';

/** [a0 a1 ...] [b0 b1 ...] -> [a0 b0 a1 b1 ... a7 b7] */
function zipLow(first: v128, second: v128): v128 {
  return i8x16.shuffle(first, second, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

/** [... a8 a9 ...] [... b8 b9 ...] -> [a8 b8 a9 b9 ... a15 b15] */
function zipHigh(first: v128, second: v128): v128 {
  return i8x16.shuffle(first, second, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** For words the weights add up to a power of two, so a shift divides by it. Floats are scaled and snapped. */
function meansOf(sums: v128, shift: i32, scale: v128, snap: v128, size: u32): v128 {
  return size === WORD ? i32x4.shr_s(sums, shift) : snapped(f32x4.mul(f32x4.convert_i32x4_s(sums), scale), snap);
}

/** About so many bytes of rows stay in the processor's nearer caches from one output row to the next. */
const NEAR_BYTES: u32 = 0x100000;

/**
 * How many rows to add in one pass. The processor fetches ahead in only so many rows at once, and with more each step waits
 * for memory. It keeps up with fewer when the rows are too large for those caches.
 */
function tapsAtOnce(taps: u32, rowBytes: u32): u32 {
  return taps * rowBytes > NEAR_BYTES ? 8 : 32;
}

/** Two rows and sixteen columns a step, in whole numbers: [a0 b0 a1 b1 ...] . [wa wb wa wb ...] -> [s0 s1 s2 s3] */
function averageBytesTo(size: u32, from: usize, to: usize, count: u32, entry: usize, snap: f32): void {
  const firstTap = entry + ENTRY_TAPS;
  const lastTap = endOfTaps(entry);
  const scale = load<f64>(entry, ENTRY_SCALE);
  const scales = heldFloat(<f32>scale);
  const snaps = heldFloat(snap);
  // A sum over this power of two is a word. Starting the sums at half of it makes the shift round to the nearest.
  const divisor = size === WORD ? <i32>(1 / (scale * OCT_STEPS)) : 0;
  const shift = ctz(divisor);
  const start = held(divisor / 2);
  const zero = held(0);
  const groupBytes = tapsAtOnce(load<u32>(entry), count) * TAP_BYTES;
  // From one group of taps to the next, the sums wait at `to`, in four bytes each.
  for (let group = firstTap; group < lastTap; group += groupBytes) {
    const groupEnd = min(group + groupBytes, lastTap);
    for (let column = from, sums = to, end = from + count; column < end; column += 16, sums += 64) {
      let first = start;
      let second = start;
      let third = start;
      let fourth = start;
      if (group > firstTap) {
        first = v128.load(sums);
        second = v128.load(sums, 16);
        third = v128.load(sums, 32);
        fourth = v128.load(sums, 48);
      }
      let tap = group;
      do {
        const weights = v128.load32_splat(tap, TAP_WEIGHT);
        const upper = v128.load(column + load<u32>(tap));
        const lower = v128.load(column + load<u32>(tap, TAP_BYTES));
        const left = zipLow(upper, lower);
        const right = zipHigh(upper, lower);
        first = addProducts(first, zipLow(left, zero), weights);
        second = addProducts(second, zipHigh(left, zero), weights);
        third = addProducts(third, zipLow(right, zero), weights);
        fourth = addProducts(fourth, zipHigh(right, zero), weights);
        tap += TAP_BYTES * 2;
      } while (tap < groupEnd);
      if (groupEnd === lastTap) {
        first = meansOf(first, shift, scales, snaps, size);
        second = meansOf(second, shift, scales, snaps, size);
        third = meansOf(third, shift, scales, snaps, size);
        fourth = meansOf(fourth, shift, scales, snaps, size);
      }
      if (size === WORD && groupEnd === lastTap) {
        const words = to + (column - from) * WORD;
        v128.store(words, i16x8.narrow_i32x4_s(first, second));
        v128.store(words, i16x8.narrow_i32x4_s(third, fourth), 16);
      } else {
        v128.store(sums, first);
        v128.store(sums, second, 16);
        v128.store(sums, third, 32);
        v128.store(sums, fourth, 48);
      }
    }
  }
}

export function averageByteRows(from: usize, to: usize, count: u32, entry: usize, snap: f32): void {
  inline.always(averageBytesTo(FLOAT, from, to, count, entry, snap));
}

export function averageByteRowsToWords(from: usize, to: usize, count: u32, entry: usize): void {
  inline.always(averageBytesTo(WORD, from, to, count, entry, 0));
}
