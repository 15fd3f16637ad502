import { FLOAT, LEAST_OPACITY, TABLE } from '../../src/wasm/constants';
import { laneMask, roundDoubles, upperHalf } from '../lanes';
import { loadFloats, loadSample } from './samples';

function addPair(to: usize, doubles: v128): void {
  v128.store(to, f64x2.add(v128.load(to), doubles));
}

function addWholeNumbers(to: usize, sums: v128): void {
  inline.always(addPair(to, f64x2.convert_low_i32x4_s(sums)));
  inline.always(addPair(to + 16, f64x2.convert_low_i32x4_s(upperHalf(sums))));
}

/** Two rows a step, sixteen columns at a time: [a0 b0 a1 b1 ...] . [wa wb wa wb ...], summed in 32-bit lanes. */
export function addByteRows(from: usize, to: usize, count: u32, rows: u32): void {
  for (const end = from + count; from < end; from += 16, to += 128) {
    let first = i32x4.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let row: u32 = 0, at = from; row < rows; row += 2, at += count * 2) {
      const weights = v128.load32_splat(row << 1, TABLE);
      const upper = v128.load(at);
      const lower = v128.load(at + count);
      const left = i8x16.shuffle(upper, lower, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
      const right = i8x16.shuffle(upper, lower, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
      first = i32x4.add(first, i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(left), weights));
      second = i32x4.add(second, i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(left), weights));
      third = i32x4.add(third, i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(right), weights));
      fourth = i32x4.add(fourth, i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(right), weights));
    }
    inline.always(addWholeNumbers(to, first));
    inline.always(addWholeNumbers(to + 32, second));
    inline.always(addWholeNumbers(to + 64, third));
    inline.always(addWholeNumbers(to + 96, fourth));
  }
}

/** [v0 v1 v2 v3] -> [v0 v1] [v2 v3] as doubles -> times the weight. With alpha, a pixel's colours are the lanes. */
export function addRow(from: usize, to: usize, count: u32, size: u32, weight: f64, channels: u32, alpha: u32): void {
  const widen = laneMask(size, 4, 0);
  const plain = f64x2.splat(weight);
  const end = from + count * size;
  for (; !alpha && from < end; from += size * 4, to += 32) {
    const floats = inline.always(loadFloats(from, size, widen));
    inline.always(addPair(to, f64x2.mul(f64x2.promote_low_f32x4(floats), plain)));
    inline.always(addPair(to + 16, f64x2.mul(f64x2.promote_low_f32x4(upperHalf(floats)), plain)));
  }
  while (from < end) {
    const weighted = weight * (inline.always(loadSample(from + alpha * size, size)) + LEAST_OPACITY);
    for (let channel: u32 = 0; channel < channels; channel++, from += size, to += 8) {
      store<f64>(to, load<f64>(to) + inline.always(loadSample(from, size)) * (channel < alpha ? weighted : weight));
    }
  }
}

/** Four channels a step: [r g] [b a] of each source pixel, times its weight. Spare lanes are overwritten by the next pixel. */
export function sumColumns(from: usize, to: usize, pixels: u32, channels: u32, table: usize, factor: f64): void {
  const stride = channels << 3;
  for (; pixels; pixels--, to += stride) {
    const start = from + <u32>load<f64>(table) * stride;
    const scale = f64x2.splat(factor / load<f64>(table, 8));
    const weights = table + 24;
    table = weights + ((<u32>load<f64>(table, 16)) << 3);
    for (let lane: u32 = 0; lane < stride; lane += 32) {
      let low = f64x2.splat(-0.0);
      let high = low;
      for (let next = weights, at = start + lane; next < table; next += 8, at += stride) {
        const weight = v128.load64_splat(next);
        low = f64x2.add(low, f64x2.mul(v128.load(at), weight));
        high = f64x2.add(high, f64x2.mul(v128.load(at, 16), weight));
      }
      v128.store(to + lane, f64x2.mul(low, scale));
      v128.store(to + lane, f64x2.mul(high, scale), 16);
    }
  }
}

/** [m0 m1] -> times the factor -> a pair of floats, or clamped and rounded. Colours lose their alpha weight first. */
export function finishRow(
  from: usize,
  to: usize,
  count: u32,
  size: u32,
  factor: f64,
  newMax: f64,
  channels: u32,
  alpha: u32,
): void {
  const end = from + (count << 3);
  for (let pixel = from; alpha && pixel < end; pixel += channels << 3) {
    const opacity = load<f64>(pixel + (alpha << 3)) + LEAST_OPACITY;
    for (let at = pixel; at < pixel + (alpha << 3); at += 8) store<f64>(at, load<f64>(at) / opacity);
  }
  const narrow = laneMask(8, size, 0);
  for (; from < end; from += 16, to += size * 2) {
    const scaled = f64x2.mul(v128.load(from), f64x2.splat(factor));
    const rounded = inline.always(roundDoubles(f64x2.pmin(f64x2.splat(newMax), f64x2.pmax(f64x2.splat(0), scaled))));
    v128.store(to, size === FLOAT ? f32x4.demote_f64x2_zero(scaled) : i8x16.swizzle(rounded, narrow));
  }
}
