// The resize of bytes to bytes or floats, from its rows of means on. It works as the one on quads does, but on eight rows at a
// time, so that half as much goes through the cache.
import {
  ENTRY_SCALE,
  ENTRY_TAPS,
  OCT_BYTES,
  OCT_SCALE,
  OCT_SNAP,
  OCT_STEPS,
  SIGNED_ROUNDING,
  TAP_BYTES,
  TAP_WEIGHT,
  WORD,
} from '../../src/wasm/constants';
import { held, heldFloat, heldWords, rounded } from '../lanes';
import { addProducts, endOfTaps, snapped, storeTransposed } from './samples';

/** [a0 a1 a2 a3 ...] [b0 b1 b2 b3 ...] -> [a0 b0 a1 b1 a2 b2 a3 b3] */
function zipLow(first: v128, second: v128): v128 {
  return v128.shuffle<u16>(first, second, 0, 8, 1, 9, 2, 10, 3, 11);
}

/** [... a4 a5 a6 a7] [... b4 b5 b6 b7] -> [a4 b4 a5 b5 a6 b6 a7 b7] */
function zipHigh(first: v128, second: v128): v128 {
  return v128.shuffle<u16>(first, second, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** Stores the transposition of eight vectors of eight words: neighbours are zipped into pairs, and those are transposed. */
function storeTransposedWords(
  to: usize,
  gap: u32,
  first: v128,
  second: v128,
  third: v128,
  fourth: v128,
  fifth: v128,
  sixth: v128,
  seventh: v128,
  eighth: v128,
): void {
  storeTransposed(to, gap, zipLow(first, second), zipLow(third, fourth), zipLow(fifth, sixth), zipLow(seventh, eighth));
  storeTransposed(
    to + gap * 4,
    gap,
    zipHigh(first, second),
    zipHigh(third, fourth),
    zipHigh(fifth, sixth),
    zipHigh(seventh, eighth),
  );
}

/** Eight columns a step, by a transposition. */
export function rowsToOcts(from: usize, to: usize, count: u32, rowBytes: u32): void {
  for (const end = from + count * WORD; from < end; from += 16, to += 8 * OCT_BYTES) {
    inline.always(
      storeTransposedWords(
        to,
        OCT_BYTES,
        v128.load(from),
        v128.load(from + rowBytes),
        v128.load(from + rowBytes * 2),
        v128.load(from + rowBytes * 3),
        v128.load(from + rowBytes * 4),
        v128.load(from + rowBytes * 5),
        v128.load(from + rowBytes * 6),
        v128.load(from + rowBytes * 7),
      ),
    );
  }
}

/** Two octs as bytes, so that each word has two columns of one row: [a0 ... a7] [b0 ... b7] -> [a0 b0 a1 b1 ... a7 b7] */
function packed(at: usize, full: v128): v128 {
  const bytes = i8x16.min_u(i8x16.narrow_i16x8_u(v128.load(at), v128.load(at, OCT_BYTES)), full);
  return i8x16.swizzle(bytes, i32x4(0x09010800, 0x0b030a02, 0x0d050c04, 0x0f070e06));
}

/** Sixteen columns a step. It goes from right to left, for the reason that quads.ts gives. */
export function octsToBytes(from: usize, to: usize, count: u32, maxval: u32): void {
  const full = heldWords(maxval * 0x101);
  for (let column = <i32>((count - 1) & ~15); column >= 0; column -= 16) {
    const at = from + column * OCT_BYTES;
    inline.always(
      storeTransposedWords(
        to + column,
        count,
        packed(at, full),
        packed(at + 2 * OCT_BYTES, full),
        packed(at + 4 * OCT_BYTES, full),
        packed(at + 6 * OCT_BYTES, full),
        packed(at + 8 * OCT_BYTES, full),
        packed(at + 10 * OCT_BYTES, full),
        packed(at + 12 * OCT_BYTES, full),
        packed(at + 14 * OCT_BYTES, full),
      ),
    );
  }
}

/** The sums of eight rows become an oct, or with a `gap` two quads that lie so far apart. `addend` rounds or snaps them. */
function storeMeans(to: usize, gap: u32, upper: v128, lower: v128, scale: v128, addend: v128, toQuads: bool): void {
  const top = f32x4.mul(f32x4.convert_i32x4_s(upper), scale);
  const bottom = f32x4.mul(f32x4.convert_i32x4_s(lower), scale);
  if (toQuads) {
    v128.store(to, snapped(top, addend));
    v128.store(to + gap, snapped(bottom, addend));
  } else v128.store(to, i16x8.narrow_i32x4_s(rounded(top, addend), rounded(bottom, addend)));
}

/** One channel of each pixel, or three. Two taps a step: [a0 b0 a1 b1 ...] . [wa wb wa wb ...] -> [s0 s1 s2 s3] */
function averageChannels(
  from: usize,
  to: usize,
  pixels: u32,
  hasThree: bool,
  pixelBytes: u32,
  entry: usize,
  entryBytes: u32,
  toQuads: bool,
  gap: u32,
): void {
  const zero = held(0);
  const addend = heldFloat(toQuads ? <f32>OCT_SNAP : <f32>SIGNED_ROUNDING);
  const step: f64 = toQuads ? 1 / <f64>OCT_STEPS : OCT_SCALE;
  for (const end = to + pixels * pixelBytes; to < end; to += pixelBytes, entry += entryBytes) {
    const lastTap = endOfTaps(entry);
    let firstUpper = zero;
    let firstLower = zero;
    let secondUpper = zero;
    let secondLower = zero;
    let thirdUpper = zero;
    let thirdLower = zero;
    let tap = entry + ENTRY_TAPS;
    do {
      const weights = v128.load32_splat(tap, TAP_WEIGHT);
      const left = from + load<u32>(tap);
      const right = from + load<u32>(tap, TAP_BYTES);
      firstUpper = addProducts(firstUpper, zipLow(v128.load(left), v128.load(right)), weights);
      firstLower = addProducts(firstLower, zipHigh(v128.load(left), v128.load(right)), weights);
      if (hasThree) {
        secondUpper = addProducts(secondUpper, zipLow(v128.load(left, 16), v128.load(right, 16)), weights);
        secondLower = addProducts(secondLower, zipHigh(v128.load(left, 16), v128.load(right, 16)), weights);
        thirdUpper = addProducts(thirdUpper, zipLow(v128.load(left, 32), v128.load(right, 32)), weights);
        thirdLower = addProducts(thirdLower, zipHigh(v128.load(left, 32), v128.load(right, 32)), weights);
      }
      tap += TAP_BYTES * 2;
    } while (tap < lastTap);
    const scale = f32x4.splat(<f32>(load<f64>(entry, ENTRY_SCALE) * step));
    inline.always(storeMeans(to, gap, firstUpper, firstLower, scale, addend, toQuads));
    if (hasThree) {
      inline.always(storeMeans(to + 16, gap, secondUpper, secondLower, scale, addend, toQuads));
      inline.always(storeMeans(to + 32, gap, thirdUpper, thirdLower, scale, addend, toQuads));
    }
  }
}

export function averageOctColumns(
  from: usize,
  to: usize,
  pixels: u32,
  channels: u32,
  table: usize,
  entryBytes: u32,
  gap: u32,
): void {
  const pixelBytes = channels * OCT_BYTES;
  if (channels === 3) {
    if (gap > 0) inline.always(averageChannels(from, to, pixels, true, pixelBytes, table, entryBytes, true, gap));
    else inline.always(averageChannels(from, to, pixels, true, pixelBytes, table, entryBytes, false, 0));
    return;
  }
  for (let at: u32 = 0; at < pixelBytes; at += OCT_BYTES) {
    inline.always(averageChannels(from + at, to + at, pixels, false, pixelBytes, table, entryBytes, gap > 0, gap));
  }
}
