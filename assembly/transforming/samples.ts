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
