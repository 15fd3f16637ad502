import { held, laneMask, MASK, roundDoubles, toDoubles, ZERO } from './lanes';

/** In a channel map: not a source channel, but full opacity. */
const OPAQUE: u32 = 15;

function spreadPixels(from: usize, alpha: v128): v128 {
  return v128.or(i8x16.swizzle(v128.load(from), i32x4(0x80020100, 0x80050403, 0x80080706, 0x800b0a09)), alpha);
}

/** 8-bit RGB to RGBA, the most common job of all, sixteen pixels a step. */
function addAlpha(from: usize, to: usize, end: usize, alpha: v128): void {
  for (; to < end; from += 48, to += 64) {
    v128.store(to, inline.always(spreadPixels(from, alpha)));
    v128.store(to, inline.always(spreadPixels(from + 12, alpha)), 16);
    v128.store(to, inline.always(spreadPixels(from + 24, alpha)), 32);
    v128.store(to, inline.always(spreadPixels(from + 36, alpha)), 48);
  }
}

/**
 * Rearranges pixels that lie `stride` bytes apart. Nibble n of `map` is the source of output channel n. One swizzle
 * moves as many whole pixels as fit in a vector.
 *
 *   map 0xf210:  [r g b r g b r g b r g b . . . .]  ->  [r g b A r g b A r g b A r g b A]
 */
export function selectChannels(
  from: usize,
  to: usize,
  pixels: u32,
  stride: u32,
  size: u32,
  channels: u32,
  map: u32,
  maxval: u32,
): void {
  const pixelBytes = channels * size;
  const end = to + pixels * pixelBytes;
  if (stride === 3 && map === 0xf210 && channels === 4) {
    addAlpha(from, to, end, held(maxval << 24));
    return;
  }
  const opaque: u32 = size === 4 ? reinterpret<u32>(<f32>1) : maxval;
  let group: u32 = 16 / pixelBytes;
  for (let index: u32 = 0; index < 16; index++) {
    const pixel = index / pixelBytes;
    const channel = (map >> (((index % pixelBytes) >> ctz(size)) * 4)) & 15;
    const byte = index & (size - 1);
    const source = pixel * stride + channel * size + byte;
    if (channel !== OPAQUE && source > 15) group = min(group, pixel);
    store<u8>(MASK + index, channel === OPAQUE ? ZERO : source);
    store<u8>(MASK + index, channel === OPAQUE ? opaque >> (byte * 8) : 0, 16);
  }
  const mask = v128.load(MASK);
  const alpha = v128.load(MASK, 16);
  const fromStep = group * stride;
  const toStep = group * pixelBytes;
  for (; to < end; from += fromStep, to += toStep) {
    v128.store(to, v128.or(i8x16.swizzle(v128.load(from), mask), alpha));
  }
}

/** Two samples, as two doubles. */
function loadPair(first: usize, second: usize, size: u32): v128 {
  const pair = v128.load32_lane(second, v128.load32_zero(first), 1);
  return toDoubles(v128.and(pair, i32x4.splat(<u32>-1 >>> (32 - size * 8))), size);
}

/** Two doubles as samples, `gap` bytes apart. Each store is four bytes wide, so write in rising order. */
function storePair(to: usize, gap: u32, size: u32, doubles: v128): void {
  const pair =
    size === 4
      ? f32x4.demote_f64x2_zero(doubles)
      : i8x16.swizzle(roundDoubles(doubles), i32x4(0x80800100, 0x80800908, 0, 0));
  v128.store32_lane(to, pair, 0);
  v128.store32_lane(to + gap, pair, 1);
}

/** [r g] . [2989 5866] + [b 0] . [1145 0] in four 32-bit lanes. Floats are exact enough for sums this small. */
function bytesToGray(from: usize, to: usize, end: usize, stride: u32): void {
  const starts = i32x4.mul(i32x4(0, 0x10001, 0x20002, 0x30003), held(stride));
  const redGreen = i32x4.add(starts, held(0x80018000));
  const blue = i32x4.add(starts, held(0x80808002));
  const narrow = laneMask(4, 1, 0);
  for (; to < end; from += stride * 4, to += 4) {
    const bytes = v128.load(from);
    const sum = i32x4.add(
      i32x4.dot_i16x8_s(i8x16.swizzle(bytes, redGreen), i32x4.splat((5866 << 16) | 2989)),
      i32x4.dot_i16x8_s(i8x16.swizzle(bytes, blue), i32x4.splat(1145)),
    );
    const gray = f32x4.mul(f32x4.add(f32x4.convert_i32x4_s(sum), f32x4.splat(0.5)), f32x4.splat(0.0001));
    // Adding 2^23 rounds, and leaves the whole number in the low byte.
    v128.store32_lane(to, i8x16.swizzle(f32x4.add(gray, f32x4.splat(8388608)), narrow), 0);
  }
}

/** [r0 r1], [g0 g1], [b0 b1] -> 0.2989 r + 0.5866 g + 0.1145 b. Whole weights keep the sum exact. */
export function toGray(from: usize, to: usize, pixels: u32, stride: u32, size: u32): void {
  const end = to + pixels * size;
  if (stride <= 4) {
    bytesToGray(from, to, end, stride);
    return;
  }
  for (; to < end; from += stride * 2, to += size * 2) {
    const next = to + size < end ? from + stride : from;
    let sum = f64x2.mul(inline.always(loadPair(from, next, size)), f64x2.splat(2989));
    sum = f64x2.add(sum, f64x2.mul(inline.always(loadPair(from + size, next + size, size)), f64x2.splat(5866)));
    const blue = inline.always(loadPair(from + size * 2, next + size * 2, size));
    sum = f64x2.add(sum, f64x2.mul(blue, f64x2.splat(1145)));
    inline.always(storePair(to, size, size, f64x2.div(sum, f64x2.splat(10000))));
  }
}

/** [c m], [y k] -> (max - ink) * (max - k) / max, and then the fifth sample as it is: four channels a pixel. */
export function cmykToRgb(from: usize, to: usize, pixels: u32, stride: u32, size: u32, maxval: u32): void {
  const full = f64x2.splat(maxval);
  for (; pixels; pixels--, from += stride, to += size * 4) {
    const light = f64x2.sub(full, loadPair(from + size * 3, from + size * 3, size));
    for (let at: u32 = 0; at < size * 4; at += size * 2) {
      const paper = f64x2.sub(full, loadPair(from + at, from + at + size, size));
      storePair(to + at, size, size, f64x2.div(f64x2.mul(paper, light), full));
    }
    store<u32>(to + size * 3, load<u32>(from + size * 4));
  }
}
