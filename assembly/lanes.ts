import { BYTE, FLOAT, MASK, WORD } from '../src/wasm/constants';

/** Adding these to a float or a double rounds it, and leaves the whole number in the last bits of the mantissa. */
export const ROUNDING_FLOAT: f32 = 8388608;
export const ROUNDING_DOUBLE: f64 = 4503599627370496;
/** A swizzle index that gives zero. */
export const ZERO: u32 = 0x80;

/**
 * A swizzle mask that widens or narrows lanes of `fromSize` bytes to `toSize` bytes, and gives them low byte first.
 *
 *   2 to 4, big-endian:  [h0 l0 h1 l1 ...]  ->  [l0 h0 0 0  l1 h1 0 0 ...]
 */
export function laneMask(fromSize: u32, toSize: u32, isBigEndian: bool = false): v128 {
  for (let index: u32 = 0; index < 16; index++) {
    const lane = index >> ctz(toSize);
    const byte = index & (toSize - 1);
    const sourceByte = isBigEndian ? fromSize - 1 - byte : byte;
    store<u8>(MASK + index, byte < fromSize ? lane * fromSize + sourceByte : ZERO);
  }
  return v128.load(MASK);
}

/**
 * `pattern` in every 32-bit lane. V8 builds a vector constant anew on each turn of a large loop, at three
 * instructions a time; one that came from memory stays in its register.
 */
export function held(pattern: u32): v128 {
  store<u32>(MASK, pattern);
  return v128.load32_splat(MASK);
}

export function heldWords(word: u32): v128 {
  return held(word * 0x10001);
}

export function heldFloat(value: f32): v128 {
  return held(reinterpret<u32>(value));
}

export function heldDouble(value: f64): v128 {
  store<f64>(MASK, value);
  return v128.load64_splat(MASK);
}

/** Four samples as floats. `widen` is `laneMask(size, 4)`. */
export function loadFloats(at: usize, size: u32, widen: v128): v128 {
  return size === FLOAT ? v128.load(at) : f32x4.convert_i32x4_s(i8x16.swizzle(v128.load(at), widen));
}

/** Floats to the nearest whole numbers, in 32-bit lanes. `rounding` is ROUNDING_FLOAT in each lane, or a number like it. */
export function rounded(floats: v128, rounding: v128): v128 {
  return i32x4.sub(f32x4.add(floats, rounding), rounding);
}

/** All ones in the lanes that are NaN or infinite, for which v - v is NaN. */
export function notFinite(samples: v128): v128 {
  const difference = f32x4.sub(samples, samples);
  return f32x4.ne(difference, difference);
}

/** All ones in the lanes that are not finite, or that equal `noData`. */
export function missingLanes(samples: v128, noData: v128): v128 {
  return v128.or(notFinite(samples), f32x4.eq(samples, noData));
}

export function upperHalf(lanes: v128): v128 {
  return v128.shuffle<u64>(lanes, lanes, 1, 1);
}

/** [a b] [c d] -> [a b c d] */
export function joinFloats(low: v128, high: v128): v128 {
  return v128.shuffle<u64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

export function copySample(from: usize, to: usize, size: u32): void {
  if (size === BYTE) store<u8>(to, load<u8>(from));
  else if (size === WORD) store<u16>(to, load<u16>(from));
  else store<u32>(to, load<u32>(from));
}

/** The first two 32-bit lanes, which hold floats or whole numbers. */
export function toDoubles(lanes: v128, size: u32): v128 {
  return size === FLOAT ? f64x2.promote_low_f32x4(lanes) : f64x2.convert_low_i32x4_s(lanes);
}

/** Rounds two doubles in 0..65535 half up, and leaves each in the low bytes of its 64-bit lane. */
export function roundDoubles(doubles: v128): v128 {
  return f64x2.add(f64x2.floor(f64x2.add(doubles, f64x2.splat(0.5))), f64x2.splat(ROUNDING_DOUBLE));
}

/** [h0 l0 h1 l1 ...] -> [l0 h0 l1 h1 ...]. A constant mask saves the instruction that guards a swizzle. */
export function loadSwapped(from: usize): v128 {
  return i8x16.swizzle(v128.load(from), i64x2(0x0607040502030001, 0x0e0f0c0d0a0b0809));
}

export function sumOf(lanes: v128): u32 {
  return (
    i32x4.extract_lane(lanes, 0) +
    i32x4.extract_lane(lanes, 1) +
    i32x4.extract_lane(lanes, 2) +
    i32x4.extract_lane(lanes, 3)
  );
}
