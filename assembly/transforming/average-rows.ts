// The vertical pass of a resize, in floats or doubles: some source rows become one row of means.
import {
  BYTE,
  ENTRY_SCALE,
  ENTRY_TAPS,
  FLOAT,
  LEAST_OPACITY,
  MASK,
  TAP_BYTES,
  TAP_WEIGHT,
  WORD,
} from '../../src/wasm/constants';
import { heldDouble, joinFloats, upperHalf, ZERO } from '../lanes';
import { addDifference, endOfTaps, loadFour } from './samples';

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
