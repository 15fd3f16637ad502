import { BYTE, ENTRY_TAPS, FLOAT, TAP_BYTES, WORD } from '../../src/wasm/constants';

export function loadSample(at: usize, size: u32): f64 {
  if (size === BYTE) return <f64>load<u8>(at);
  return size === WORD ? <f64>load<u16>(at) : <f64>load<f32>(at);
}

/** Four samples as floats. It is faster than `loadFloats` in a caller that is inlined with a constant `size`. */
export function loadFour(at: usize, size: u32): v128 {
  if (size === FLOAT) return v128.load(at);
  if (size === WORD) return f32x4.convert_i32x4_s(v128.load16x4_u(at));
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(at)));
}

/** The address just past the last tap of a table's entry. */
export function endOfTaps(entry: usize): usize {
  return entry + ENTRY_TAPS + load<u32>(entry) * TAP_BYTES;
}

/** `sum + (value - pivot) * weight`. Summing differences from one tap keeps a flat area exactly flat. */
export function addDifference(sum: v128, value: v128, pivot: v128, weight: v128): v128 {
  return f32x4.add(sum, f32x4.mul(f32x4.sub(value, pivot), weight));
}

/** Adding and taking off a power of two rounds to that number's last bit, which removes a tiny error from a whole number. */
export function snapped(values: v128, snap: v128): v128 {
  return f32x4.sub(f32x4.add(values, snap), snap);
}

/** [a0 b0 a1 b1 ...] . [wa wb wa wb ...], added to [s0 s1 s2 s3]. */
export function addProducts(sum: v128, pairs: v128, weights: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(pairs, weights));
}

/**
 * Stores the transposition of four vectors, `gap` bytes apart.
 *
 *   [a0 a1 a2 a3] [b0 b1 b2 b3] [c0 ...] [d0 ...]  ->  [a0 b0 c0 d0] [a1 b1 c1 d1] [a2 ...] [a3 ...]
 */
export function storeTransposed(to: usize, gap: u32, first: v128, second: v128, third: v128, fourth: v128): void {
  const frontLow = v128.shuffle<u32>(first, second, 0, 4, 1, 5);
  const backLow = v128.shuffle<u32>(third, fourth, 0, 4, 1, 5);
  const frontHigh = v128.shuffle<u32>(first, second, 2, 6, 3, 7);
  const backHigh = v128.shuffle<u32>(third, fourth, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<u64>(frontLow, backLow, 0, 2));
  v128.store(to + gap, v128.shuffle<u64>(frontLow, backLow, 1, 3));
  v128.store(to + gap * 2, v128.shuffle<u64>(frontHigh, backHigh, 0, 2));
  v128.store(to + gap * 3, v128.shuffle<u64>(frontHigh, backHigh, 1, 3));
}
