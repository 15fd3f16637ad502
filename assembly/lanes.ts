// Swizzle masks are assembled a byte at a time at address 0, which the window keeps free for them.
export const MASK: usize = 0;
/** A swizzle index that gives zero. */
export const ZERO: u32 = 0x80;

/**
 * A mask that widens or narrows lanes of `fromSize` bytes to `toSize` bytes. `flip` is `fromSize - 1` to reverse
 * each lane's bytes on the way, else 0.
 *
 *   2 to 4, flip 1:  [h0 l0 h1 l1 ...]  ->  [l0 h0 0 0  l1 h1 0 0 ...]
 */
export function laneMask(fromSize: u32, toSize: u32, flip: u32): v128 {
  for (let index: u32 = 0; index < 16; index++) {
    const byte = index & (toSize - 1);
    store<u8>(MASK + index, byte < fromSize ? (index >> ctz(toSize)) * fromSize + (byte ^ flip) : ZERO);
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

/** The first two 32-bit lanes, which hold floats if `size` is 4 and else whole numbers. */
export function toDoubles(lanes: v128, size: u32): v128 {
  return size === 4 ? f64x2.promote_low_f32x4(lanes) : f64x2.convert_low_i32x4_s(lanes);
}

/** Rounds two doubles in 0..65535 half up, and leaves each in the low bytes of its 64-bit lane. */
export function roundDoubles(doubles: v128): v128 {
  // Adding 2^52 shifts a whole number down to the last bits of the mantissa.
  return f64x2.add(f64x2.floor(f64x2.add(doubles, f64x2.splat(0.5))), f64x2.splat(4503599627370496));
}
