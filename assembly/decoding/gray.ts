import { BLUE_WEIGHT, BYTE, FLOAT, GREEN_WEIGHT, RED_WEIGHT, WORD } from '../../src/wasm/constants';
import { held, heldDouble, heldFloat, joinFloats, ROUNDING_DOUBLE, ROUNDING_FLOAT, upperHalf } from '../lanes';

/** Four 8-bit pixels: [r g] . [2989 5866] + [b 0] . [1145 0], in 32-bit lanes. */
function byteSums(from: usize, redGreen: v128, blue: v128): v128 {
  const bytes = v128.load(from);
  return i32x4.add(
    i32x4.dot_i16x8_s(i8x16.swizzle(bytes, i32x4(0x80018000, 0x80048003, 0x80078006, 0x800a8009)), redGreen),
    i32x4.dot_i16x8_s(i8x16.swizzle(bytes, i32x4(0x80808002, 0x80808005, 0x80808008, 0x8080800b)), blue),
  );
}

function byteGrays(from: usize, redGreen: v128, blue: v128, factor: v128, rounding: v128): v128 {
  const gray = f32x4.mul(f32x4.convert_i32x4_s(byteSums(from, redGreen, blue)), factor);
  return i32x4.sub(f32x4.add(gray, rounding), rounding);
}

function bytesToGray(from: usize, to: usize, end: usize, redGreen: v128, blue: v128): void {
  // A shade over 1/10000, so that halves round up. It is right for every colour: see the exhaustive test.
  const factor = heldFloat(0.00010000002);
  const rounding = heldFloat(ROUNDING_FLOAT);
  for (; to < end; from += 48, to += 16) {
    const first = byteGrays(from, redGreen, blue, factor, rounding);
    const low = i16x8.narrow_i32x4_s(first, byteGrays(from + 12, redGreen, blue, factor, rounding));
    const third = byteGrays(from + 24, redGreen, blue, factor, rounding);
    const high = i16x8.narrow_i32x4_s(third, byteGrays(from + 36, redGreen, blue, factor, rounding));
    v128.store(to, i8x16.narrow_i16x8_u(low, high));
  }
}

/** The same for 16-bit pixels. The products are signed, so each sample has 32768 taken off, and the sum gets it back. */
function wordSums(from: usize, redGreen: v128, blue: v128, signs: v128, bias: v128): v128 {
  // [r g  r g  b 0  b 0]
  const pairs = i32x4(0x03020100, 0x09080706, 0x80800504, 0x80800b0a);
  const front = i8x16.swizzle(v128.xor(v128.load(from), signs), pairs);
  const back = i8x16.swizzle(v128.xor(v128.load(from, 12), signs), pairs);
  const blues = i32x4.add(i32x4.dot_i16x8_s(v128.shuffle<u64>(front, back, 1, 3), blue), bias);
  return i32x4.add(i32x4.dot_i16x8_s(v128.shuffle<u64>(front, back, 0, 2), redGreen), blues);
}

/** Whole numbers to floats, where a float holds every sum exactly: [s0 s1 s2 s3] / (maxval * 10000). */
function smallSumsToFloats(
  from: usize,
  to: usize,
  end: usize,
  fromSize: u32,
  maxval: u32,
  redGreen: v128,
  blue: v128,
): void {
  const divisor = heldFloat(<f32>(maxval * 10000));
  // Such small words need no correction for their sign.
  const zero = held(0);
  for (; to < end; from += fromSize * 12, to += 16) {
    const sums = fromSize === BYTE ? byteSums(from, redGreen, blue) : wordSums(from, redGreen, blue, zero, zero);
    v128.store(to, f32x4.div(f32x4.convert_i32x4_s(sums), divisor));
  }
}

/** Words to words or floats, by way of doubles, which hold any sum. */
function wordsToGray(from: usize, to: usize, end: usize, toSize: u32, maxval: u32, redGreen: v128, blue: v128): void {
  const signs = held(0x80008000);
  const bias = held(32768 * 10000);
  // For words a shade over 1/10000, so that halves round up.
  const factor = heldDouble(toSize === FLOAT ? 1 / (<f64>maxval * 10000) : 0.0001000000000001);
  const rounding = heldDouble(ROUNDING_DOUBLE);
  for (; to < end; from += 24, to += toSize * 4) {
    const sums = wordSums(from, redGreen, blue, signs, bias);
    const low = f64x2.mul(f64x2.convert_low_i32x4_s(sums), factor);
    const high = f64x2.mul(f64x2.convert_low_i32x4_s(upperHalf(sums)), factor);
    if (toSize === FLOAT) v128.store(to, joinFloats(low, high));
    else {
      const grays = v128.shuffle<u32>(f64x2.add(low, rounding), f64x2.add(high, rounding), 0, 2, 4, 6);
      v128.store(to, i16x8.narrow_i32x4_u(grays, grays));
    }
  }
}

/** Two float pixels, as doubles: [r0 g0] [b0 r1] [g1 b1] -> [r0 r1] [g0 g1] [b0 b1] -> their weighted sum. */
function floatsToGray(from: usize, to: usize, end: usize): void {
  const red = heldDouble(RED_WEIGHT);
  const green = heldDouble(GREEN_WEIGHT);
  const blue = heldDouble(BLUE_WEIGHT);
  const factor = heldDouble(0.0001);
  for (; to < end; from += 24, to += 8) {
    const first = f64x2.promote_low_f32x4(v128.load64_zero(from));
    const second = f64x2.promote_low_f32x4(v128.load64_zero(from, 8));
    const third = f64x2.promote_low_f32x4(v128.load64_zero(from, 16));
    let sum = f64x2.mul(v128.shuffle<u64>(first, second, 0, 3), red);
    sum = f64x2.add(sum, f64x2.mul(v128.shuffle<u64>(first, third, 1, 2), green));
    sum = f64x2.add(sum, f64x2.mul(v128.shuffle<u64>(second, third, 0, 3), blue));
    v128.store64_lane(to, f32x4.demote_f64x2_zero(f64x2.mul(sum, factor)), 0);
  }
}

export function toGray(from: usize, to: usize, pixels: u32, fromSize: u32, toSize: u32, maxval: u32): void {
  const end = to + pixels * toSize;
  const redGreen = held((GREEN_WEIGHT << 16) | RED_WEIGHT);
  const blue = held(BLUE_WEIGHT);
  if (fromSize === FLOAT) floatsToGray(from, to, end);
  else if (toSize === FLOAT && fromSize === BYTE)
    inline.always(smallSumsToFloats(from, to, end, BYTE, maxval, redGreen, blue));
  else if (toSize === FLOAT && maxval * 10000 < 0x1000000)
    inline.always(smallSumsToFloats(from, to, end, WORD, maxval, redGreen, blue));
  else if (fromSize === WORD) wordsToGray(from, to, end, toSize, maxval, redGreen, blue);
  else bytesToGray(from, to, end, redGreen, blue);
}
