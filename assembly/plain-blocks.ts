import { laneMask } from './lanes';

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

/** All ones in each lane from `first` to `first + count - 1`. */
function within(bytes: v128, first: i32, count: i32): v128 {
  return i8x16.lt_s(i8x16.add(bytes, i8x16.splat(<i8>(128 - first))), i8x16.splat(<i8>(count - 128)));
}

function isClean(bytes: v128, digits: v128): bool {
  const blanks = v128.or(i8x16.eq(bytes, i8x16.splat(32)), inline.always(within(bytes, 9, 5)));
  return i8x16.all_true(v128.or(digits, blanks));
}

/**
 * Parses 16-byte blocks for as long as they hold only digits and whitespace, and returns the number of samples.
 * If a sample is out of range or very long it returns 0, and leaves the stretch to the scalar path.
 */
export function parseBlocks(at: usize, end: usize, to: usize, maxval: u32): u32 {
  if (load<u32>(LOW_DIGITS - 4) !== 0x07060504) buildMasks();
  if (!maxval) return parseBits(at, end, to);
  const wide = maxval > 255;
  return convertDigits(gatherDigits(at, end, wide), to, maxval, wide);
}

/** "1 0 01" -> [0 1 1 0]: flips each digit, and squeezes the blanks out of eight bytes at a time. */
function parseBits(at: usize, end: usize, to: usize): u32 {
  let count: u32 = 0;
  for (; at < end; at += 16) {
    const bytes = v128.load(at);
    const digits = inline.always(within(bytes, 48, 2));
    if (!inline.always(isClean(bytes, digits))) break;
    const samples = v128.xor(bytes, i8x16.splat(49));
    const places = i8x16.bitmask(digits);
    const low = places & 255;
    const high = v128.or(v128.load64_zero((places >> 8) * 8, BIT_MASKS), i8x16.splat(8));
    v128.store64_lane(to + count, i8x16.swizzle(samples, v128.load64_zero(low * 8, BIT_MASKS)), 0);
    v128.store64_lane(to + count + popcnt(low), i8x16.swizzle(samples, high), 0);
    count += popcnt(places);
  }
  blocksEnd = at;
  return count;
}

/** Gives each number that ends in the last eight of these bytes a lane: its last four, and the four before. */
function gatherHalf(bytes: v128, ends: u32, filled: u32, wide: bool): u32 {
  const mask = v128.load(ends * 16, NUMBER_MASKS);
  v128.store(filled, i8x16.swizzle(bytes, mask), LOW_DIGITS);
  if (wide) v128.store(filled, i8x16.swizzle(bytes, i8x16.sub(mask, i8x16.splat(4))), HIGH_DIGITS);
  return filled + popcnt(ends) * 4;
}

/** First pass. "7 255 31 " -> ["?? 7" " 255" "5 31"]. Returns the bytes filled. */
function gatherDigits(at: usize, end: usize, wide: bool): u32 {
  let filled: u32 = 0;
  let previous: u32 = 0;
  for (; at < end; at += 16) {
    const bytes = v128.load(at);
    const digits = inline.always(within(bytes, 48, 10));
    if (!inline.always(isClean(bytes, digits))) break;
    const places = i8x16.bitmask(digits);
    const ends = ((places << 1) | (previous >> 15)) & ~places;
    previous = places;
    filled = inline.always(gatherHalf(v128.load(at - 8), ends & 255, filled, wide));
    filled = inline.always(gatherHalf(bytes, (ends >> 8) & 255, filled, wide));
  }
  blocksEnd = at;
  v128.store(filled, i8x16.splat(0), LOW_DIGITS);
  return filled;
}

/** All ones in each lane's bytes up to its last separator: "5 31" -> [ff ff 0 0]. */
function beforeNumber(text: v128): v128 {
  const blanks = i8x16.lt_s(text, i8x16.splat(48));
  const smeared = v128.or(blanks, i32x4.shr_u(blanks, 8));
  return v128.or(smeared, i32x4.shr_u(smeared, 16));
}

/** Digits [a b c d] -> [10a + b, 10c + d] -> 100(10a + b) + 10c + d. */
function laneValues(text: v128, before: v128): v128 {
  const digits = i8x16.sub_sat_u(text, v128.or(before, i8x16.splat(48)));
  return i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(digits, i16x8.splat(0x0a01)), 8), i32x4.splat(0x00010064));
}

/** Second pass, four numbers a step. */
function convertDigits(filled: u32, to: usize, maxval: u32, wide: bool): u32 {
  const narrow = laneMask(4, wide ? 2 : 1, 0);
  let highest = i8x16.splat(0);
  // A lane's first byte stays set while every number so far began inside what was gathered.
  let whole = i8x16.splat(-1);
  for (let at: u32 = 0; at < filled; at += 16, to += wide ? 8 : 4) {
    const low = v128.load(at, LOW_DIGITS);
    let before = inline.always(beforeNumber(low));
    let values = inline.always(laneValues(low, before));
    if (wide) {
      const high = v128.load(at, HIGH_DIGITS);
      before = v128.or(inline.always(beforeNumber(high)), i32x4.shr_s(i32x4.shl(before, 31), 31));
      values = i32x4.add(values, i32x4.dot_i16x8_s(inline.always(laneValues(high, before)), i32x4.splat(10000)));
    }
    whole = v128.and(whole, before);
    highest = i32x4.max_u(highest, values);
    v128.store64_lane(to, i8x16.swizzle(values, narrow), 0);
  }
  return i32x4.all_true(whole) && !v128.any_true(i32x4.gt_s(highest, i32x4.splat(maxval))) ? filled >> 2 : 0;
}
