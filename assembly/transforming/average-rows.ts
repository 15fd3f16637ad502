// The vertical pass of a resize: some source rows become one row of means.
import {
  BYTE,
  ENTRY_SCALE,
  ENTRY_TAPS,
  FLOAT,
  LEAST_OPACITY,
  MASK,
  OCT_STEPS,
  TAP_BYTES,
  TAP_WEIGHT,
  WORD,
} from '../../src/wasm/constants';
import { held, heldDouble, heldFloat, joinFloats, rounded, SIGNED_ROUNDING, upperHalf, ZERO } from '../lanes';
import { addDifference, addProducts, endOfTaps, loadFour, snapped } from './samples';

/** [a0 a1 ...] [b0 b1 ...] -> [a0 b0 a1 b1 ... a7 b7] */
function zipLow(first: v128, second: v128): v128 {
  return i8x16.shuffle(first, second, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

/** [... a8 a9 ...] [... b8 b9 ...] -> [a8 b8 a9 b9 ... a15 b15] */
function zipHigh(first: v128, second: v128): v128 {
  return i8x16.shuffle(first, second, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** Adding `snap` rounds each mean to that number's last bit. For words, the result is then taken as a whole number. */
function meansOf(sums: v128, scale: v128, snap: v128, size: u32): v128 {
  const means = f32x4.mul(f32x4.convert_i32x4_s(sums), scale);
  return size === WORD ? rounded(means, snap) : snapped(means, snap);
}

/** About so many bytes of rows stay in the processor's nearer caches from one output row to the next. */
const NEAR_BYTES: u32 = 0x100000;

/**
 * How many rows to add in one pass. The processor fetches ahead in only so many rows at once, and with more each step waits
 * for memory. It keeps up with fewer when the rows are too large for those caches.
 */
function tapsAtOnce(taps: u32, rowBytes: u32): u32 {
  return taps * rowBytes > NEAR_BYTES ? 8 : 24;
}

/** Two rows and sixteen columns a step, in whole numbers: [a0 b0 a1 b1 ...] . [wa wb wa wb ...] -> [s0 s1 s2 s3] */
function averageBytesTo(size: u32, from: usize, to: usize, count: u32, entry: usize, snap: f32): void {
  const firstTap = entry + ENTRY_TAPS;
  const lastTap = endOfTaps(entry);
  const steps: i32 = size === WORD ? OCT_STEPS : 1;
  const scale = heldFloat(<f32>load<f64>(entry, ENTRY_SCALE) * <f32>steps);
  const snaps = heldFloat(snap);
  const zero = held(0);
  const groupBytes = tapsAtOnce(load<u32>(entry), count) * TAP_BYTES;
  // From one group of taps to the next, the sums wait at `to`, in four bytes each.
  for (let group = firstTap; group < lastTap; group += groupBytes) {
    const groupEnd = min(group + groupBytes, lastTap);
    for (let column = from, sums = to, end = from + count; column < end; column += 16, sums += 64) {
      let first = zero;
      let second = zero;
      let third = zero;
      let fourth = zero;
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
        first = meansOf(first, scale, snaps, size);
        second = meansOf(second, scale, snaps, size);
        third = meansOf(third, scale, snaps, size);
        fourth = meansOf(fourth, scale, snaps, size);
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
  inline.always(averageBytesTo(WORD, from, to, count, entry, SIGNED_ROUNDING));
}

/** For `loadWeighted`: a swizzle mask that puts each pixel's alpha in the lanes of its colours, and zero in its own. */
function alphaMask(weighted: u32): v128 {
  for (let index: u32 = 0; index < 16; index++) {
    const lane = index >> 2;
    const alphaLane = lane | weighted;
    store<u8>(MASK + index, lane === alphaLane ? ZERO : alphaLane * 4 + (index & 3));
  }
  return v128.load(MASK);
}

/** What is added to that: the least opacity for a colour, and 1 for alpha itself. */
function alphaAddends(weighted: u32): v128 {
  for (let lane: u32 = 0; lane < 4; lane++)
    store<f32>(MASK + lane * 4, (lane | weighted) === lane ? 1 : <f32>LEAST_OPACITY);
  return v128.load(MASK);
}

/** Four samples as floats. With alpha, that is [r g b a] * [a a a 1], or for gray [v0 a0 v1 a1] * [a0 1 a1 1]. */
function loadWeighted(at: usize, size: u32, hasAlpha: bool, mask: v128, addends: v128): v128 {
  const samples = loadFour(at, size);
  return hasAlpha ? f32x4.mul(samples, f32x4.add(i8x16.swizzle(samples, mask), addends)) : samples;
}

/** Sixteen columns a step, as four vectors of floats: pivot + the sum of weight * (row - pivot). */
function averageRowsInFloats(
  from: usize,
  to: usize,
  count: u32,
  entry: usize,
  size: u32,
  hasAlpha: bool,
  weighted: u32,
): void {
  const mask = hasAlpha ? alphaMask(weighted) : f32x4.splat(0);
  const addends = hasAlpha ? alphaAddends(weighted) : mask;
  const lastTap = endOfTaps(entry);
  const pivotOffset = load<u32>(entry, ENTRY_TAPS);
  const step = size * 4;
  for (const end = from + count * size; from < end; from += step * 4, to += 64) {
    const pivot = from + pivotOffset;
    const firstPivot = loadWeighted(pivot, size, hasAlpha, mask, addends);
    const secondPivot = loadWeighted(pivot + step, size, hasAlpha, mask, addends);
    const thirdPivot = loadWeighted(pivot + step * 2, size, hasAlpha, mask, addends);
    const fourthPivot = loadWeighted(pivot + step * 3, size, hasAlpha, mask, addends);
    let first = f32x4.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let tap = entry + ENTRY_TAPS + TAP_BYTES; tap < lastTap; tap += TAP_BYTES) {
      const row = from + load<u32>(tap);
      const weight = v128.load32_splat(tap, TAP_WEIGHT);
      first = addDifference(first, loadWeighted(row, size, hasAlpha, mask, addends), firstPivot, weight);
      second = addDifference(second, loadWeighted(row + step, size, hasAlpha, mask, addends), secondPivot, weight);
      third = addDifference(third, loadWeighted(row + step * 2, size, hasAlpha, mask, addends), thirdPivot, weight);
      fourth = addDifference(fourth, loadWeighted(row + step * 3, size, hasAlpha, mask, addends), fourthPivot, weight);
    }
    v128.store(to, f32x4.add(firstPivot, first));
    v128.store(to, f32x4.add(secondPivot, second), 16);
    v128.store(to, f32x4.add(thirdPivot, third), 32);
    v128.store(to, f32x4.add(fourthPivot, fourth), 48);
  }
}

/** Each kind of sample gets a loop of its own, with no test in it. */
export function averageRows(from: usize, to: usize, count: u32, entry: usize, size: u32, weighted: u32): void {
  if (weighted > 0) {
    if (size === BYTE) inline.always(averageRowsInFloats(from, to, count, entry, BYTE, true, weighted));
    else if (size === WORD) inline.always(averageRowsInFloats(from, to, count, entry, WORD, true, weighted));
    else inline.always(averageRowsInFloats(from, to, count, entry, FLOAT, true, weighted));
  } else if (size === BYTE) inline.always(averageRowsInFloats(from, to, count, entry, BYTE, false, 0));
  else if (size === WORD) inline.always(averageRowsInFloats(from, to, count, entry, WORD, false, 0));
  else inline.always(averageRowsInFloats(from, to, count, entry, FLOAT, false, 0));
}

function addLow(sum: v128, floats: v128, weight: v128): v128 {
  return f64x2.add(sum, f64x2.mul(f64x2.promote_low_f32x4(floats), weight));
}

/** Eight columns a step: [v0 v1 v2 v3] -> [v0 v1] [v2 v3] as doubles -> times the weight. */
function averageRowsInDoubles(from: usize, to: usize, count: u32, entry: usize, size: u32, weighted: u32): void {
  const hasAlpha = weighted > 0;
  const mask = hasAlpha ? alphaMask(weighted) : f32x4.splat(0);
  const addends = hasAlpha ? alphaAddends(weighted) : mask;
  const lastTap = endOfTaps(entry);
  const scale = v128.load64_splat(entry, ENTRY_SCALE);
  // The one start that leaves a lone -0 as it is.
  const start = heldDouble(-0.0);
  for (const end = from + count * size; from < end; from += size * 8, to += 32) {
    let first = start;
    let second = start;
    let third = start;
    let fourth = start;
    let tap = entry + ENTRY_TAPS;
    do {
      const row = from + load<u32>(tap);
      const weight = f64x2.promote_low_f32x4(v128.load32_splat(tap, TAP_WEIGHT));
      const left = loadWeighted(row, size, hasAlpha, mask, addends);
      const right = loadWeighted(row + size * 4, size, hasAlpha, mask, addends);
      first = addLow(first, left, weight);
      second = addLow(second, upperHalf(left), weight);
      third = addLow(third, right, weight);
      fourth = addLow(fourth, upperHalf(right), weight);
      tap += TAP_BYTES;
    } while (tap < lastTap);
    v128.store(to, joinFloats(f64x2.mul(first, scale), f64x2.mul(second, scale)));
    v128.store(to, joinFloats(f64x2.mul(third, scale), f64x2.mul(fourth, scale)), 16);
  }
}

export function averageRowsExactly(from: usize, to: usize, count: u32, entry: usize, size: u32, weighted: u32): void {
  if (size === FLOAT && weighted === 0) inline.always(averageRowsInDoubles(from, to, count, entry, FLOAT, 0));
  else inline.always(averageRowsInDoubles(from, to, count, entry, size, weighted));
}
