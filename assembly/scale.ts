import { held, laneMask, roundDoubles, toDoubles } from './lanes';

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
  if (flip === 1 && toSize === 2 && newMax === 65535 && stretchWords(from, end, to, maxval)) return count;
  if (fromSize === toSize && maxval === newMax) clamped = copyClamped(from, end, to, fromSize, flip, maxval);
  else if (toSize === 4) clamped = toFloats(from, end, to, fromSize, flip, maxval);
  else if (maxval === 65535 && newMax === 255) wordsToBytes(from, end, to, flip);
  else if (fromSize === 4 || maxval > 32767) {
    clamped = scaleDoubles(from, end, to, fromSize, toSize, flip, maxval, newMax);
  } else clamped = scaleWords(from, end, to, fromSize, toSize, flip, maxval, newMax);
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

/** [h0 l0 h1 l1 ...] -> [l0 h0 l1 h1 ...]. A constant mask saves the instruction that guards a swizzle. */
function loadSwapped(from: usize): v128 {
  return i8x16.swizzle(v128.load(from), i64x2(0x0607040502030001, 0x0e0f0c0d0a0b0809));
}

/**
 * What cameras write: big-endian samples of 9 to 16 bits, to 16 bits. Returns false, and leaves the work to the
 * general path, for any other maxval or a sample out of range.
 *
 * With top = v << (16 - bits) and t = top - v + 2^(bits - 1), the answer is top + ((t + (t >> bits)) >> bits).
 */
function stretchWords(from: usize, end: usize, to: usize, maxval: u32): bool {
  if (maxval & (maxval + 1)) return false;
  if (maxval === 65535) {
    for (; from < end; from += 64, to += 64) {
      v128.store(to, inline.always(loadSwapped(from)));
      v128.store(to, inline.always(loadSwapped(from + 16)), 16);
      v128.store(to, inline.always(loadSwapped(from + 32)), 32);
      v128.store(to, inline.always(loadSwapped(from + 48)), 48);
    }
    return true;
  }
  const bits = popcnt(maxval);
  const factor = held(0x10001 << (16 - bits));
  const half = held(0x10001 << (bits - 1));
  let seen = i8x16.splat(0);
  for (; from < end; from += 16, to += 16) {
    const words = inline.always(loadSwapped(from));
    const top = i16x8.mul(words, factor);
    const rest = i16x8.add(i16x8.sub(top, words), half);
    v128.store(to, i16x8.add(top, i16x8.shr_u(i16x8.add(rest, i16x8.shr_u(rest, bits)), bits)));
    seen = v128.or(seen, words);
  }
  return !v128.any_true(i16x8.shr_u(seen, bits));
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
  // A 15-bit fraction, rounded down, gives the answer or one less. What is left over tells which, and fits a
  // signed lane once the point where it rounds up has been taken off.
  const fraction = i16x8.splat(<i16>((remainder << 15) / maxval));
  const factor = i16x8.splat(<i16>remainder);
  const threshold = i16x8.splat(<i16>((maxval - 1) >> 1));
  let highest = i8x16.splat(0);
  for (; from < end; from += fromSize * 8, to += toSize * 8) {
    const stored = i8x16.swizzle(v128.load(from), widen);
    highest = i16x8.max_u(highest, stored);
    const words = i16x8.min_u(stored, limit);
    const estimate = i16x8.q15mulr_sat_s(words, fraction);
    const shortfall = i16x8.sub(i16x8.add(i16x8.mul(estimate, limit), threshold), i16x8.mul(words, factor));
    const scaled = i16x8.add(i16x8.add(i16x8.mul(words, quotient), estimate), i16x8.shr_u(shortfall, 15));
    v128.store(to, i8x16.swizzle(scaled, narrow));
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
    const stored = i8x16.swizzle(v128.load(from), widen);
    highest = i16x8.max_u(highest, stored);
    v128.store(to, f32x4.div(f32x4.convert_i32x4_s(i16x8.min_u(stored, limit)), divisor));
  }
  return v128.any_true(i16x8.sub_sat_u(highest, limit));
}

/**
 * Floats, and maxvals too large for signed 16-bit lanes: [v0 v1] -> clamp -> round(v * newMax / maxval).
 * Doubles hold the product exactly, where floats would round twice.
 */
function scaleDoubles(
  from: usize,
  end: usize,
  to: usize,
  fromSize: u32,
  toSize: u32,
  flip: u32,
  maxval: u32,
  newMax: u32,
): bool {
  const widen = laneMask(fromSize, 4, flip);
  const narrow = laneMask(8, toSize, 0);
  const limit = f64x2.splat(maxval);
  const factor = f64x2.splat(newMax);
  for (; from < end; from += fromSize * 2, to += toSize * 2) {
    const stored = i8x16.swizzle(v128.load(from), widen);
    // pmax keeps its first operand when the second is NaN.
    const clamped = f64x2.pmin(limit, f64x2.pmax(f64x2.splat(0), inline.always(toDoubles(stored, fromSize))));
    const product = f64x2.mul(clamped, factor);
    v128.store(
      to,
      i8x16.swizzle(inline.always(roundDoubles(fromSize === 4 ? product : f64x2.div(product, limit))), narrow),
    );
  }
  // This loop keeps no tally, so the caller must look.
  return fromSize < 4;
}
