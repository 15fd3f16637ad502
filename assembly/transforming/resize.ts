import { FLOAT, LEAST_OPACITY, TABLE } from '../../src/wasm/constants';
import { heldWords, laneMask, roundDoubles, upperHalf } from '../lanes';
import { loadFloats, loadSample } from './samples';

function addPair(to: usize, doubles: v128): void {
  v128.store(to, f64x2.add(v128.load(to), doubles));
}

/** [s0 s2 s4 s6] and [s1 s3 s5 s7] -> [s0 s1] [s2 s3] [s4 s5] [s6 s7] */
function addWholeNumbers(to: usize, even: v128, odd: v128): void {
  const low = v128.shuffle<u32>(even, odd, 0, 4, 1, 5);
  const high = v128.shuffle<u32>(even, odd, 2, 6, 3, 7);
  inline.always(addPair(to, f64x2.convert_low_i32x4_s(low)));
  inline.always(addPair(to + 16, f64x2.convert_low_i32x4_s(upperHalf(low))));
  inline.always(addPair(to + 32, f64x2.convert_low_i32x4_s(high)));
  inline.always(addPair(to + 48, f64x2.convert_low_i32x4_s(upperHalf(high))));
}

/** Two rows a step, sixteen columns at a time: [a0 b0 a2 b2 ...] . [wa wb wa wb ...], and the same for odd columns. */
export function addByteRows(from: usize, to: usize, count: u32, rows: u32): void {
  const lowBytes = heldWords(0xff);
  for (const end = from + count; from < end; from += 16, to += 128) {
    let evenLeft = i32x4.splat(0);
    let oddLeft = evenLeft;
    let evenRight = evenLeft;
    let oddRight = evenLeft;
    for (let row: u32 = 0, at = from; row < rows; row += 2, at += count * 2) {
      const weights = v128.load32_splat(row << 1, TABLE);
      const upper = v128.load(at);
      const lower = v128.load(at + count);
      const left = v128.shuffle<u16>(upper, lower, 0, 8, 1, 9, 2, 10, 3, 11);
      const right = v128.shuffle<u16>(upper, lower, 4, 12, 5, 13, 6, 14, 7, 15);
      evenLeft = i32x4.add(evenLeft, i32x4.dot_i16x8_s(v128.and(left, lowBytes), weights));
      oddLeft = i32x4.add(oddLeft, i32x4.dot_i16x8_s(i16x8.shr_u(left, 8), weights));
      evenRight = i32x4.add(evenRight, i32x4.dot_i16x8_s(v128.and(right, lowBytes), weights));
      oddRight = i32x4.add(oddRight, i32x4.dot_i16x8_s(i16x8.shr_u(right, 8), weights));
    }
    inline.always(addWholeNumbers(to, evenLeft, oddLeft));
    inline.always(addWholeNumbers(to + 64, evenRight, oddRight));
  }
}

/** [v0 v1 v2 v3] -> [v0 v1] [v2 v3] as doubles -> times the weight. With alpha, a pixel's colours are the lanes. */
export function addRow(from: usize, to: usize, count: u32, size: u32, weight: f64, channels: u32, alpha: u32): void {
  const widen = laneMask(size, 4);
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
      let next = weights;
      let at = start + lane;
      // Two pixels a step, which halves the chain of additions.
      for (; next + 8 < table; next += 16, at += stride * 2) {
        const weight = v128.load64_splat(next);
        const other = v128.load64_splat(next, 8);
        low = f64x2.add(low, f64x2.add(f64x2.mul(v128.load(at), weight), f64x2.mul(v128.load(at + stride), other)));
        high = f64x2.add(
          high,
          f64x2.add(f64x2.mul(v128.load(at, 16), weight), f64x2.mul(v128.load(at + stride, 16), other)),
        );
      }
      if (next < table) {
        low = f64x2.add(low, f64x2.mul(v128.load(at), v128.load64_splat(next)));
        high = f64x2.add(high, f64x2.mul(v128.load(at, 16), v128.load64_splat(next)));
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
  const narrow = laneMask(8, size);
  for (; from < end; from += 16, to += size * 2) {
    const scaled = f64x2.mul(v128.load(from), f64x2.splat(factor));
    const rounded = inline.always(roundDoubles(f64x2.pmin(f64x2.splat(newMax), f64x2.pmax(f64x2.splat(0), scaled))));
    v128.store(to, size === FLOAT ? f32x4.demote_f64x2_zero(scaled) : i8x16.swizzle(rounded, narrow));
  }
}
