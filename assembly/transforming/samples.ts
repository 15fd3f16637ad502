import { BYTE, FLOAT, WORD } from '../../src/wasm/constants';

export function loadSample(at: usize, size: u32): f64 {
  return size === BYTE ? <f64>load<u8>(at) : size === WORD ? <f64>load<u16>(at) : <f64>load<f32>(at);
}

/** Four samples as floats. `widen` is `laneMask(size, 4)`. */
export function loadFloats(at: usize, size: u32, widen: v128): v128 {
  return size === FLOAT ? v128.load(at) : f32x4.convert_i32x4_s(i8x16.swizzle(v128.load(at), widen));
}
