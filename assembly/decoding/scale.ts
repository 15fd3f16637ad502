import { BYTE, FLOAT, WORD } from '../../src/wasm/constants';
import { held, heldFloat, heldWords, laneMask, loadSwapped, roundDoubles, toDoubles } from '../lanes';
import { floatsToBytes, fullWordsToBytes, wordsToBytes } from './to-bytes';

/**
 * Takes `count` samples of `fromSize` bytes out of `maxval` to samples of `toSize` bytes out of `newMax`.
 * The output is little-endian. Special cases come first; each leaves the work to the general ones if a sample is out of range.
 *
 * Samples above maxval are clamped. Returns the index of the first of them, or `count`.
 */
export function scale(
  from: usize,
  to: usize,
  count: u32,
  fromSize: u32,
  toSize: u32,
  isBigEndian: bool,
  maxval: u32,
  newMax: u32,
): u32 {
  const end = from + count * fromSize;
  const hasBigEndianWords = isBigEndian && fromSize === WORD;
  const makesBytes = toSize === BYTE && newMax === 255;
  if (hasBigEndianWords && toSize === WORD && newMax === maxval && swapWords(from, end, to, maxval)) return count;
  if (fromSize === BYTE && toSize === FLOAT && bytesToFloats(from, end, to, maxval)) return count;
  if (hasBigEndianWords && toSize === WORD && newMax === 65535 && stretchWords(from, end, to, maxval)) return count;
  if (hasBigEndianWords && makesBytes && wordsToBytes(from, end, to, maxval)) return count;

  let clamped = false;
  if (fromSize === toSize && maxval === newMax) clamped = copyClamped(from, end, to, fromSize, isBigEndian, maxval);
  else if (toSize === FLOAT) clamped = toFloats(from, end, to, fromSize, isBigEndian, maxval);
  else if (makesBytes && maxval === 65535) fullWordsToBytes(from, end, to, isBigEndian);
  else if (makesBytes && fromSize === FLOAT && !isBigEndian) floatsToBytes(from, end, to);
  else if (fromSize === FLOAT || maxval > 32767) {
    clamped = scaleDoubles(from, end, to, fromSize, toSize, isBigEndian, maxval, newMax);
  } else clamped = scaleWords(from, end, to, fromSize, toSize, isBigEndian, maxval, newMax);
  return clamped ? firstAbove(from, count, fromSize, isBigEndian, maxval) : count;
}

/** [v0 ... v7] > maxval -> the first set lane. It may find none: lanes past `count` get clamped too. */
function firstAbove(from: usize, count: u32, size: u32, isBigEndian: bool, maxval: u32): u32 {
  const widen = laneMask(size, 2, isBigEndian);
  for (let index: u32 = 0; index < count; index += 8) {
    const words = i8x16.swizzle(v128.load(from + index * size), widen);
    const above: u32 = i16x8.bitmask(i16x8.gt_u(words, i16x8.splat(<i16>maxval)));
    if (above) return min(index + ctz(above), count);
  }
  return count;
}

/** Byte order and the maxval check alone: [h0 l0 h1 l1 ...] -> min([l0 h0 l1 h1 ...], maxval). */
function copyClamped(from: usize, end: usize, to: usize, size: u32, isBigEndian: bool, maxval: u32): bool {
  const order = laneMask(size, size, isBigEndian);
  let excess = i8x16.splat(0);
  if (size === BYTE) {
    const limit = i8x16.splat(<i8>maxval);
    for (; from < end; from += 16, to += 16) {
      const bytes = v128.load(from);
      excess = v128.or(excess, i8x16.sub_sat_u(bytes, limit));
      v128.store(to, i8x16.min_u(bytes, limit));
    }
  } else {
    // A limit of all ones lets floats through untouched.
    const limit = i16x8.splat(size === FLOAT ? -1 : <i16>maxval);
    for (; from < end; from += 16, to += 16) {
      const words = i8x16.swizzle(v128.load(from), order);
      excess = v128.or(excess, i16x8.sub_sat_u(words, limit));
      v128.store(to, i16x8.min_u(words, limit));
    }
  }
  return v128.any_true(excess);
}

/** Big-endian words as they are. Returns false, and leaves the work to the general path, if one is out of range. */
function swapWords(from: usize, end: usize, to: usize, maxval: u32): bool {
  let highest = held(0);
  for (; from < end; from += 64, to += 64) {
    const first = loadSwapped(from);
    const second = loadSwapped(from + 16);
    const third = loadSwapped(from + 32);
    const fourth = loadSwapped(from + 48);
    v128.store(to, first);
    v128.store(to, second, 16);
    v128.store(to, third, 32);
    v128.store(to, fourth, 48);
    highest = i16x8.max_u(highest, i16x8.max_u(i16x8.max_u(first, second), i16x8.max_u(third, fourth)));
  }
  return !v128.any_true(i16x8.sub_sat_u(highest, heldWords(maxval)));
}

function storeQuotients(to: usize, numbers: v128, head: v128, tail: v128): void {
  const floats = f32x4.convert_i32x4_s(numbers);
  v128.store(to, f32x4.add(f32x4.mul(floats, head), f32x4.mul(floats, tail)));
}

/**
 * v / maxval for eight bytes, with no division. The head of the reciprocal has so few bits that its product is exact,
 * and the tail leaves too small an error to change the rounding. Returns false if a sample is out of range.
 */
function bytesToFloats(from: usize, end: usize, to: usize, maxval: u32): bool {
  const reciprocal = 1 / <f64>maxval;
  const shortened = reinterpret<f32>(reinterpret<u32>(<f32>reciprocal) & ~0xff);
  const head = heldFloat(shortened);
  const tail = heldFloat(<f32>(reciprocal - shortened));
  let highest = held(0);
  for (; from < end; from += 8, to += 32) {
    const words = v128.load8x8_u(from);
    highest = i16x8.max_u(highest, words);
    storeQuotients(to, i32x4.extend_low_i16x8_u(words), head, tail);
    storeQuotients(to + 16, i32x4.extend_high_i16x8_u(words), head, tail);
  }
  return !v128.any_true(i16x8.sub_sat_u(highest, heldWords(maxval)));
}

/**
 * What cameras write: big-endian samples of 9 to 15 bits, to 16 bits. Returns false, and leaves the work to the
 * general path, for any other maxval or a sample out of range.
 *
 * With top = v << (16 - bits) and t = top - v + 2^(bits - 1), the answer is top + ((t + (t >> bits)) >> bits).
 */
function stretchWords(from: usize, end: usize, to: usize, maxval: u32): bool {
  if (maxval & (maxval + 1) || maxval === 65535) return false;
  const bits = popcnt(maxval);
  const factor = held(0x10001 << (16 - bits));
  const half = held(0x10001 << (bits - 1));
  let seen = i8x16.splat(0);
  for (; from < end; from += 16, to += 16) {
    const words = loadSwapped(from);
    const top = i16x8.mul(words, factor);
    const rest = i16x8.add(i16x8.sub(top, words), half);
    v128.store(to, i16x8.add(top, i16x8.shr_u(i16x8.add(rest, i16x8.shr_u(rest, bits)), bits)));
    seen = v128.or(seen, words);
  }
  return !v128.any_true(i16x8.shr_u(seen, bits));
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
  isBigEndian: bool,
  maxval: u32,
  newMax: u32,
): bool {
  const widen = laneMask(fromSize, 2, isBigEndian);
  const narrow = laneMask(2, toSize);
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
function toFloats(from: usize, end: usize, to: usize, size: u32, isBigEndian: bool, maxval: u32): bool {
  const widen = laneMask(size, 4, isBigEndian);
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
  isBigEndian: bool,
  maxval: u32,
  newMax: u32,
): bool {
  const widen = laneMask(fromSize, 4, isBigEndian);
  const narrow = laneMask(8, toSize);
  const limit = f64x2.splat(maxval);
  const factor = f64x2.splat(newMax);
  for (; from < end; from += fromSize * 2, to += toSize * 2) {
    const stored = i8x16.swizzle(v128.load(from), widen);
    // pmax keeps its first operand when the second is NaN.
    const clamped = f64x2.pmin(limit, f64x2.pmax(f64x2.splat(0), toDoubles(stored, fromSize)));
    const product = f64x2.mul(clamped, factor);
    v128.store(to, i8x16.swizzle(roundDoubles(fromSize === FLOAT ? product : f64x2.div(product, limit)), narrow));
  }
  // This loop keeps no tally, so the caller must look.
  return fromSize !== FLOAT;
}
