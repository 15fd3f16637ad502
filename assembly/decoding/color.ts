import { BYTE, FLOAT, MASK, OPAQUE } from '../../src/wasm/constants';
import { held, roundDoubles, toDoubles, ZERO } from '../lanes';

function spreadPixels(from: usize, alpha: v128): v128 {
  return v128.or(i8x16.swizzle(v128.load(from), i32x4(0x80020100, 0x80050403, 0x80080706, 0x800b0a09)), alpha);
}

/** 8-bit RGB to RGBA, the most common job of all, sixteen pixels a step. */
function addAlpha(from: usize, to: usize, end: usize, alpha: v128): void {
  for (; to < end; from += 48, to += 64) {
    v128.store(to, spreadPixels(from, alpha));
    v128.store(to, spreadPixels(from + 12, alpha), 16);
    v128.store(to, spreadPixels(from + 24, alpha), 32);
    v128.store(to, spreadPixels(from + 36, alpha), 48);
  }
}

/** 8-bit gray to RGBA: [a b c d ...] -> [a a a A b b b A c c c A d d d A] and three more. */
function spreadGray(from: usize, to: usize, end: usize, alpha: v128): void {
  const mask = i32x4(0x80000000, 0x80010101, 0x80020202, 0x80030303);
  for (; to < end; from += 16, to += 64) {
    v128.store(to, v128.or(i8x16.swizzle(v128.load(from), mask), alpha));
    v128.store(to, v128.or(i8x16.swizzle(v128.load(from, 4), mask), alpha), 16);
    v128.store(to, v128.or(i8x16.swizzle(v128.load(from, 8), mask), alpha), 32);
    v128.store(to, v128.or(i8x16.swizzle(v128.load(from, 12), mask), alpha), 48);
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
  if (size === BYTE && channels === 4 && (stride === 3 ? map === 0xf210 : stride === 1 && map === 0xf000)) {
    if (stride === 3) addAlpha(from, to, end, held(maxval << 24));
    else spreadGray(from, to, end, held(maxval << 24));
    return;
  }
  const opaque: u32 = size === FLOAT ? reinterpret<u32>(<f32>1) : maxval;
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
    size === FLOAT
      ? f32x4.demote_f64x2_zero(doubles)
      : i8x16.swizzle(roundDoubles(doubles), i32x4(0x80800100, 0x80800908, 0, 0));
  v128.store32_lane(to, pair, 0);
  v128.store32_lane(to + gap, pair, 1);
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
