// Fast cases of `scale` that end in 8 bits, which is what pictures need.
import { held, heldFloat, heldWords, laneMask, loadSwapped, ROUNDING_FLOAT } from '../lanes';

/** round(v / 257) in eight 16-bit lanes: with t = v + 128, it is (t - (t >> 8)) >> 8. */
function divideBy257(words: v128, half: v128): v128 {
  const biased = i16x8.add_sat_u(words, half);
  return i16x8.shr_u(i16x8.sub(biased, i16x8.shr_u(biased, 8)), 8);
}

/** 65535 to 255, sixteen samples a step. No sample can be out of range. */
export function fullWordsToBytes(from: usize, end: usize, to: usize, isBigEndian: bool): void {
  const order = laneMask(2, 2, isBigEndian);
  const half = i16x8.splat(128);
  for (; from < end; from += 32, to += 16) {
    const low = divideBy257(i8x16.swizzle(v128.load(from), order), half);
    const high = divideBy257(i8x16.swizzle(v128.load(from, 16), order), half);
    v128.store(to, i8x16.narrow_i16x8_u(low, high));
  }
}

/**
 * For maxval 4095: (v + 8 - ceil(v * 15 / 4095)) >> 4. With t = v * 15 + 4095, which just fits a lane, the division is
 * (t + (t >> 12)) >> 12.
 */
function droppedBits(words: v128, factor: v128, limit: v128, half: v128): v128 {
  const biased = i16x8.add(i16x8.mul(words, factor), limit);
  const excess = i16x8.shr_u(i16x8.add(biased, i16x8.shr_u(biased, 12)), 12);
  return i16x8.shr_u(i16x8.sub(i16x8.add(words, half), excess), 4);
}

/** Twelve bits, as most cameras give. */
function cameraWordsToBytes(from: usize, end: usize, to: usize): bool {
  const factor = heldWords(15);
  const limit = heldWords(4095);
  const half = heldWords(8);
  let highest = held(0);
  for (; from < end; from += 32, to += 16) {
    const first = loadSwapped(from);
    const second = loadSwapped(from + 16);
    highest = i16x8.max_u(highest, i16x8.max_u(first, second));
    const low = droppedBits(first, factor, limit, half);
    v128.store(to, i8x16.narrow_i16x8_u(low, droppedBits(second, factor, limit, half)));
  }
  return !v128.any_true(i16x8.sub_sat_u(highest, limit));
}

/** Ten bits: [v0 ... v7] * 8168 / 32768, rounded. That is so near 255 / 1023 that it rounds every sample the same way. */
function tenBitsToBytes(from: usize, end: usize, to: usize): bool {
  const fraction = heldWords(8168);
  let seen = held(0);
  for (; from < end; from += 32, to += 16) {
    const first = loadSwapped(from);
    const second = loadSwapped(from + 16);
    seen = v128.or(seen, v128.or(first, second));
    v128.store(to, i8x16.narrow_i16x8_u(i16x8.q15mulr_sat_s(first, fraction), i16x8.q15mulr_sat_s(second, fraction)));
  }
  return !v128.any_true(i16x8.shr_u(seen, 10));
}

/** [v0 ... v7] -> an estimate that is right or one too low -> one more where v * 255 - estimate * maxval says so. */
function roundedBytes(words: v128, boost: v128, fraction: v128, limit: v128, full: v128, threshold: v128): v128 {
  const estimate = i16x8.shr_u(i16x8.q15mulr_sat_s(i16x8.mul(i16x8.shr_u(words, 1), boost), fraction), 6);
  const shortfall = i16x8.sub(i16x8.add(i16x8.mul(estimate, limit), threshold), i16x8.mul(words, full));
  return i16x8.add(estimate, i16x8.shr_u(shortfall, 15));
}

/** Big-endian words. Returns false, and leaves the work to the general path, for a maxval that does not suit or a sample above it. */
export function wordsToBytes(from: usize, end: usize, to: usize, maxval: u32): bool {
  if (maxval === 4095) return cameraWordsToBytes(from, end, to);
  if (maxval === 1023) return tenBitsToBytes(from, end, to);
  // For a lower maxval the estimate is too coarse, and for a higher one the shortfall does not fit a signed lane.
  if (maxval < 1023 || maxval > 60000) return false;
  // Samples are boosted to 15 bits, so that the estimate has six more than it needs.
  const shift = clz(maxval) - 16;
  const boost = heldWords(1 << shift);
  const fraction = heldWords(((<u32>255) << (22 - shift)) / maxval);
  const limit = heldWords(maxval);
  const full = heldWords(255);
  const threshold = heldWords((maxval - 1) >> 1);
  let highest = held(0);
  for (; from < end; from += 32, to += 16) {
    const first = loadSwapped(from);
    const second = loadSwapped(from + 16);
    highest = i16x8.max_u(highest, i16x8.max_u(first, second));
    const low = roundedBytes(first, boost, fraction, limit, full, threshold);
    v128.store(to, i8x16.narrow_i16x8_u(low, roundedBytes(second, boost, fraction, limit, full, threshold)));
  }
  return !v128.any_true(i16x8.sub_sat_u(highest, limit));
}

/**
 * round(v * 255) for four floats, with no inexact product. v * 256 is exact, and rounds to n; the answer is n, or one
 * less where taking v off again crosses the half below n.
 */
function roundedFloats(from: usize, zero: v128, half: v128, steps: v128, rounding: v128): v128 {
  // pmax keeps its first operand when the second is NaN. What is above 1 is clamped when the lanes are narrowed.
  const value = f32x4.pmax(zero, v128.load(from));
  const product = f32x4.mul(value, steps);
  const shifted = f32x4.add(product, rounding);
  const margin = f32x4.add(f32x4.sub(product, f32x4.sub(shifted, rounding)), half);
  return i32x4.add(i32x4.sub(shifted, rounding), f32x4.lt(margin, value));
}

export function floatsToBytes(from: usize, end: usize, to: usize): void {
  const zero = held(0);
  const half = heldFloat(0.5);
  const steps = heldFloat(256);
  const rounding = heldFloat(ROUNDING_FLOAT);
  for (; from < end; from += 64, to += 16) {
    const first = roundedFloats(from, zero, half, steps, rounding);
    const second = roundedFloats(from + 16, zero, half, steps, rounding);
    const third = roundedFloats(from + 32, zero, half, steps, rounding);
    const fourth = roundedFloats(from + 48, zero, half, steps, rounding);
    v128.store(to, i8x16.narrow_i16x8_u(i16x8.narrow_i32x4_s(first, second), i16x8.narrow_i32x4_s(third, fourth)));
  }
}
