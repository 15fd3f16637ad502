import { held, laneMask } from '../lanes';

/** The most text that one call takes: its gathered digits stay in the first-level cache. */
export const BATCH: u32 = 2048;

// Swizzle masks for each pattern of eight bits, and the digits between the two passes. All lie below 16 KiB.
const NUMBER_MASKS: usize = 64;
const BIT_MASKS: usize = NUMBER_MASKS + 256 * 16 + 16;
const LOW_DIGITS: usize = BIT_MASKS + 256 * 8;
const HIGH_DIGITS: usize = LOW_DIGITS + BATCH * 2 + 32;

/** The second result of parseBlocks: the first byte that it did not look at. */
export let blocksEnd: usize = 0;

/** For each set bit of a pattern: the four bytes before that place (numbers), or the byte at it (P1). */
function buildMasks(): void {
  for (let pattern: u32 = 0; pattern < 256; pattern++) {
    for (let rest = pattern, slot: u32 = 0; rest; rest &= rest - 1, slot++) {
      store<u32>(NUMBER_MASKS + pattern * 16 + slot * 4, 0x07060504 + ctz(rest) * 0x01010101);
      store<u8>(BIT_MASKS + pattern * 8 + slot, ctz(rest));
    }
  }
}

/**
 * Parses 16-byte blocks for as long as they hold only digits and whitespace, and returns the number of samples.
 * If a sample is out of range or very long it returns 0, and leaves the stretch to the scalar path. With
 * `hasCommas`, a comma counts as whitespace.
 */
export function parseBlocks(at: usize, end: usize, to: usize, maxval: u32, isBitmap: bool, hasCommas: bool): u32 {
  // The masks end in these bytes once they have been built in this memory.
  if (load<u32>(LOW_DIGITS - 4) !== 0x07060504) buildMasks();
  const wide = maxval > 255;
  // Adding to a byte moves a range of them to the bottom of the signed order, where one comparison finds it.
  const digitShift = held(0x50505050);
  const digitLimit = held(isBitmap ? 0x82828282 : 0x8a8a8a8a);
  const controlShift = held(0x77777777);
  const controlLimit = held(0x85858585);
  const spaces = held(0x20202020);
  const commas = held(hasCommas ? 0x2c2c2c2c : 0x20202020);
  // In P1 the digit 1 stands for sample 0.
  const blackDigits = held(0x31313131);
  // A number's four high digits lie this far before its four low ones.
  const offset = held(0x04040404);
  let filled: u32 = 0;
  let previous: u32 = 0;
  for (; at < end; at += 16) {
    const bytes = v128.load(at);
    const digits = i8x16.lt_s(i8x16.add(bytes, digitShift), digitLimit);
    const controls = i8x16.lt_s(i8x16.add(bytes, controlShift), controlLimit);
    const blanks = v128.or(v128.or(i8x16.eq(bytes, spaces), i8x16.eq(bytes, commas)), controls);
    if (i8x16.bitmask(v128.or(digits, blanks)) !== 0xffff) break;
    const places: u32 = i8x16.bitmask(digits);
    if (!isBitmap) {
      // First pass: each number that ends here gets a lane. "7 255 31 " -> ["?? 7" " 255" "5 31"]
      const ends = (places * 2 + (previous >> 15)) & ~places;
      previous = places;
      const before = v128.load(at - 8);
      const firstMask = v128.load((ends & 0xff) << 4, NUMBER_MASKS);
      const secondMask = v128.load((ends & 0xff00) >> 4, NUMBER_MASKS);
      const middle = filled + popcnt(ends & 0xff) * 4;
      v128.store(filled, i8x16.swizzle(before, firstMask), LOW_DIGITS);
      v128.store(middle, i8x16.swizzle(bytes, secondMask), LOW_DIGITS);
      if (wide) {
        v128.store(filled, i8x16.swizzle(before, i8x16.sub(firstMask, offset)), HIGH_DIGITS);
        v128.store(middle, i8x16.swizzle(bytes, i8x16.sub(secondMask, offset)), HIGH_DIGITS);
      }
      filled = middle + popcnt(ends & 0xff00) * 4;
    } else {
      // The only pass: flip each digit, and squeeze the blanks out of each half. "1 0 01" -> [0 1 1 0]
      const firstMask = v128.load64_zero((places & 0xff) << 3, BIT_MASKS);
      const secondMask = v128.load64_zero((places >> 8) << 3, BIT_MASKS);
      v128.store(to + filled, i8x16.swizzle(v128.xor(bytes, blackDigits), firstMask));
      const second = v128.xor(v128.load64_zero(at, 8), blackDigits);
      v128.store(to + filled + popcnt(places & 0xff), i8x16.swizzle(second, secondMask));
      filled += popcnt(places);
    }
  }
  blocksEnd = at;
  return isBitmap ? filled : convertDigits(filled, to, maxval);
}

/** All ones in each lane's bytes up to its last separator: "5 31" -> [ff ff 0 0]. */
function beforeNumber(text: v128, zeros: v128): v128 {
  const blanks = i8x16.lt_s(text, zeros);
  const smeared = v128.or(blanks, i32x4.shr_u(blanks, 8));
  return v128.or(smeared, i32x4.shr_u(smeared, 16));
}

/** Digits [a b c d] -> [10a + b, 10c + d] -> 100(10a + b) + 10c + d. */
function laneValues(digits: v128, tens: v128, hundreds: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(digits, tens), 8), hundreds);
}

/** Second pass, four numbers a step. */
function convertDigits(filled: u32, to: usize, maxval: u32): u32 {
  const size = maxval > 255 ? 2 : 1;
  const narrow = laneMask(4, size);
  const zeros = held(0x30303030);
  const tens = held(0x0a010a01);
  const hundreds = held(0x00010064);
  const myriads = held(10000);
  let highest = i8x16.splat(0);
  // A lane stays nonzero while each of its numbers began within what was gathered.
  let whole = i8x16.splat(-1);
  v128.store(filled, highest, LOW_DIGITS);
  for (let at: u32 = 0; at < filled; at += 16, to += size * 4) {
    const low = v128.load(at, LOW_DIGITS);
    let before = beforeNumber(low, zeros);
    let values = laneValues(v128.andnot(v128.xor(low, zeros), before), tens, hundreds);
    if (size > 1) {
      const high = v128.load(at, HIGH_DIGITS);
      before = v128.or(beforeNumber(high, zeros), i32x4.shr_s(i32x4.shl(before, 31), 31));
      const upper = laneValues(v128.andnot(v128.xor(high, zeros), before), tens, hundreds);
      values = i32x4.add(values, i32x4.dot_i16x8_s(upper, myriads));
    }
    whole = v128.and(whole, before);
    highest = i32x4.max_u(highest, values);
    v128.store(to, i8x16.swizzle(values, narrow));
  }
  return i32x4.all_true(whole) && !v128.any_true(i32x4.gt_s(highest, held(maxval))) ? filled >> 2 : 0;
}
