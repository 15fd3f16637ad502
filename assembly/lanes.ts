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

/** Rounds two doubles in 0..65535 half up, and leaves each in the low bytes of its 64-bit lane. */
export function roundDoubles(doubles: v128): v128 {
  // Adding 2^52 shifts a whole number down to the last bits of the mantissa.
  return f64x2.add(f64x2.floor(f64x2.add(doubles, f64x2.splat(0.5))), f64x2.splat(4503599627370496));
}
