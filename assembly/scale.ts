import { laneMask, roundDoubles } from './lanes';

/**
 * Takes `count` samples of `fromSize` bytes out of `maxval` to samples of `toSize` bytes out of `newMax`. Size 4 is
 * a float. `flip` is `fromSize - 1` for big-endian input, else 0.
 *
 * Samples above maxval are clamped. Returns the index of the first of them, or `count`.
 */
export function scale(
  from: usize,
  to: usize,
  count: u32,
  fromSize: u32,
  toSize: u32,
  flip: u32,
  maxval: u32,
  newMax: u32,
): u32 {
  const end = from + count * fromSize;
  let clamped = false;
  if (fromSize === toSize && maxval === newMax) clamped = copyClamped(from, end, to, fromSize, flip, maxval);
  else if (fromSize === 4) fromFloats(from, end, to, toSize, flip, newMax);
  else if (toSize === 4) clamped = toFloats(from, end, to, fromSize, flip, maxval);
  else if (maxval === 65535 && newMax === 255) wordsToBytes(from, end, to, flip);
  else clamped = scaleWords(from, end, to, fromSize, toSize, flip, maxval, newMax);
  return clamped ? firstAbove(from, count, fromSize, flip, maxval) : count;
}

/** [v0 ... v7] > maxval -> the first set lane. It may find none: lanes past `count` get clamped too. */
function firstAbove(from: usize, count: u32, size: u32, flip: u32, maxval: u32): u32 {
  const widen = laneMask(size, 2, flip);
  for (let index: u32 = 0; index < count; index += 8) {
    const words = i8x16.swizzle(v128.load(from + index * size), widen);
    const above: u32 = i16x8.bitmask(i16x8.gt_u(words, i16x8.splat(<i16>maxval)));
    if (above) return min(index + ctz(above), count);
  }
  return count;
}

/** Byte order and the maxval check alone: [h0 l0 h1 l1 ...] -> min([l0 h0 l1 h1 ...], maxval). */
function copyClamped(from: usize, end: usize, to: usize, size: u32, flip: u32, maxval: u32): bool {
  const order = laneMask(size, size, flip);
  let excess = i8x16.splat(0);
  if (size === 1) {
    const limit = i8x16.splat(<i8>maxval);
    for (; from < end; from += 16, to += 16) {
      const bytes = v128.load(from);
      excess = v128.or(excess, i8x16.sub_sat_u(bytes, limit));
      v128.store(to, i8x16.min_u(bytes, limit));
    }
  } else {
    // A limit of all ones lets floats through untouched.
    const limit = i16x8.splat(size === 4 ? -1 : <i16>maxval);
    for (; from < end; from += 16, to += 16) {
      const words = i8x16.swizzle(v128.load(from), order);
      excess = v128.or(excess, i16x8.sub_sat_u(words, limit));
      v128.store(to, i16x8.min_u(words, limit));
    }
  }
  return v128.any_true(excess);
}

/** round(v / 257) in eight 16-bit lanes: with t = v + 128, it is (t - (t >> 8)) >> 8. */
function divideBy257(words: v128, half: v128): v128 {
  const biased = i16x8.add_sat_u(words, half);
  return i16x8.shr_u(i16x8.sub(biased, i16x8.shr_u(biased, 8)), 8);
}

/** 65535 to 255, sixteen samples a step. No sample can be out of range. */
function wordsToBytes(from: usize, end: usize, to: usize, flip: u32): void {
  const order = laneMask(2, 2, flip);
  const half = i16x8.splat(128);
  for (; from < end; from += 32, to += 16) {
    const low = inline.always(divideBy257(i8x16.swizzle(v128.load(from), order), half));
    const high = inline.always(divideBy257(i8x16.swizzle(v128.load(from, 16), order), half));
    v128.store(to, i8x16.narrow_i16x8_u(low, high));
  }
}

/**
 * floor((v * newMax + floor(maxval / 2)) / maxval) in eight 16-bit lanes, with no division. With
 * newMax = quotient * maxval + remainder, that is v * quotient plus the rounded v * remainder / maxval.
 */
function scaleWords(
  from: usize,
  end: usize,
  to: usize,
  fromSize: u32,
  toSize: u32,
  flip: u32,
  maxval: u32,
  newMax: u32,
): bool {
  const widen = laneMask(fromSize, 2, flip);
  const narrow = laneMask(2, toSize, 0);
  const limit = i16x8.splat(<i16>maxval);
  const quotient = i16x8.splat(<i16>(newMax / maxval));
  const remainder = newMax % maxval;
  const fromStep = fromSize * 8;
  const toStep = toSize * 8;
  let highest = i8x16.splat(0);
  if (maxval <= 16384) {
    // A 15-bit fraction, rounded down, gives the answer or one less. What is left over fits a lane and tells which.
    const fraction = i16x8.splat(<i16>((remainder << 15) / maxval));
    const factor = i16x8.splat(<i16>remainder);
    const threshold = i16x8.splat(<i16>((maxval - 1) >> 1));
    for (; from < end; from += fromStep, to += toStep) {
      const stored = i8x16.swizzle(v128.load(from), widen);
      highest = i16x8.max_u(highest, stored);
      const words = i16x8.min_u(stored, limit);
      const estimate = i16x8.q15mulr_sat_s(words, fraction);
      const leftOver = i16x8.sub(i16x8.mul(words, factor), i16x8.mul(estimate, limit));
      const scaled = i16x8.sub(i16x8.add(i16x8.mul(words, quotient), estimate), i16x8.gt_s(leftOver, threshold));
      v128.store(to, i8x16.swizzle(scaled, narrow));
    }
  } else {
    // The same in 32-bit lanes, where a float product gives the estimate.
    const fraction = f32x4.splat(<f32>newMax / <f32>maxval);
    const factor = i32x4.splat(newMax);
    const wideLimit = i32x4.splat(maxval);
    const threshold = i32x4.splat((maxval - 1) >> 1);
    const pack = laneMask(4, toSize, 0);
    for (; from < end; from += 8, to += toSize * 4) {
      const stored = i8x16.swizzle(v128.load64_zero(from), widen);
      highest = i16x8.max_u(highest, stored);
      const words = i32x4.extend_low_i16x8_u(i16x8.min_u(stored, limit));
      const estimate = i32x4.trunc_sat_f32x4_s(f32x4.mul(f32x4.convert_i32x4_s(words), fraction));
      const leftOver = i32x4.sub(i32x4.mul(words, factor), i32x4.mul(estimate, wideLimit));
      v128.store(to, i8x16.swizzle(i32x4.sub(estimate, i32x4.gt_s(leftOver, threshold)), pack));
    }
  }
  return v128.any_true(i16x8.sub_sat_u(highest, limit));
}

/** [v0 v1 v2 v3] as 32-bit lanes -> v / maxval. A true division, so that maxval gives exactly 1. */
function toFloats(from: usize, end: usize, to: usize, size: u32, flip: u32, maxval: u32): bool {
  const widen = laneMask(size, 4, flip);
  const limit = i32x4.splat(maxval);
  const divisor = f32x4.splat(<f32>maxval);
  let highest = i8x16.splat(0);
  for (; from < end; from += size * 4, to += 16) {
    const stored = i8x16.swizzle(v128.load64_zero(from), widen);
    highest = i16x8.max_u(highest, stored);
    v128.store(to, f32x4.div(f32x4.convert_i32x4_s(i16x8.min_u(stored, limit)), divisor));
  }
  return v128.any_true(i16x8.sub_sat_u(highest, limit));
}

/** [f0 f1] -> clamp to 0..1 -> round(f * newMax). Doubles hold the product exactly; floats would round twice. */
function fromFloats(from: usize, end: usize, to: usize, size: u32, flip: u32, newMax: u32): void {
  const order = laneMask(4, 4, flip);
  const narrow = laneMask(8, size, 0);
  const factor = f64x2.splat(newMax);
  for (; from < end; from += 8, to += size * 2) {
    const floats = i8x16.swizzle(v128.load64_zero(from), order);
    // pmax keeps its first operand when the second is NaN.
    const clamped = f32x4.pmin(f32x4.splat(1), f32x4.pmax(f32x4.splat(0), floats));
    const rounded = inline.always(roundDoubles(f64x2.mul(f64x2.promote_low_f32x4(clamped), factor)));
    v128.store32_lane(to, i8x16.swizzle(rounded, narrow), 0);
  }
}
