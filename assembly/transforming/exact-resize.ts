// The resize that keeps every sum in a double: see src/transform/resize/exact.ts.
import {
  DOUBLE,
  ENTRY_SCALE,
  ENTRY_TAPS,
  FLOAT,
  LEAST_OPACITY,
  TABLE,
  TAP_BYTES,
  TAP_WEIGHT,
} from '../../src/wasm/constants';
import { heldWords, laneMask, loadFloats, roundDoubles, upperHalf } from '../lanes';
import { endOfTaps, loadSample } from './samples';

function addPair(to: usize, doubles: v128): void {
  v128.store(to, f64x2.add(v128.load(to), doubles));
}

/** [s0 s2 s4 s6] and [s1 s3 s5 s7] -> [s0 s1] [s2 s3] [s4 s5] [s6 s7] */
function addWholeNumbers(to: usize, even: v128, odd: v128): void {
  const low = v128.shuffle<u32>(even, odd, 0, 4, 1, 5);
  const high = v128.shuffle<u32>(even, odd, 2, 6, 3, 7);
  addPair(to, f64x2.convert_low_i32x4_s(low));
  addPair(to + 16, f64x2.convert_low_i32x4_s(upperHalf(low)));
  addPair(to + 32, f64x2.convert_low_i32x4_s(high));
  addPair(to + 48, f64x2.convert_low_i32x4_s(upperHalf(high)));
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
    addWholeNumbers(to, evenLeft, oddLeft);
    addWholeNumbers(to + 64, evenRight, oddRight);
  }
}

/** [v0 v1 v2 v3] -> [v0 v1] [v2 v3] as doubles -> times the weight. Pixels with alpha go a sample at a time. */
export function addRow(from: usize, to: usize, count: u32, size: u32, weight: f64, channels: u32, weighted: u32): void {
  const weights = f64x2.splat(weight);
  const end = from + count * size;
  if (weighted === 0 && size === FLOAT) {
    for (; from < end; from += FLOAT * 4, to += DOUBLE * 4) {
      addPair(to, f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(from)), weights));
      addPair(to + 16, f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(from, 8)), weights));
    }
  } else if (weighted === 0) {
    const widen = laneMask(size, 4);
    for (; from < end; from += size * 4, to += DOUBLE * 4) {
      const floats = loadFloats(from, size, widen);
      addPair(to, f64x2.mul(f64x2.promote_low_f32x4(floats), weights));
      addPair(to + 16, f64x2.mul(f64x2.promote_low_f32x4(upperHalf(floats)), weights));
    }
  } else {
    while (from < end) {
      const colorWeight = weight * (loadSample(from + weighted * size, size) + LEAST_OPACITY);
      for (let channel: u32 = 0; channel < channels; channel++, from += size, to += DOUBLE) {
        const sample = loadSample(from, size);
        store<f64>(to, load<f64>(to) + sample * (channel < weighted ? colorWeight : weight));
      }
    }
  }
}

/** Two channels a step: [r g] of each source pixel, times its weight. A spare lane is overwritten by the next pixel. */
export function sumColumns(
  from: usize,
  to: usize,
  pixels: u32,
  channels: u32,
  table: usize,
  entryBytes: u32,
  factor: f64,
): void {
  const pixelBytes = channels * DOUBLE;
  for (let entry = table, end = table + pixels * entryBytes; entry < end; entry += entryBytes, to += pixelBytes) {
    const lastTap = endOfTaps(entry);
    const scale = f64x2.splat(load<f64>(entry, ENTRY_SCALE) * factor);
    for (let at: u32 = 0; at < pixelBytes; at += 16) {
      let sum = f64x2.splat(-0.0);
      for (let tap = entry + ENTRY_TAPS; tap < lastTap; tap += TAP_BYTES) {
        const weight = f64x2.promote_low_f32x4(v128.load32_splat(tap, TAP_WEIGHT));
        sum = f64x2.add(sum, f64x2.mul(v128.load(from + at + load<u32>(tap)), weight));
      }
      v128.store(to + at, f64x2.mul(sum, scale));
    }
  }
}

/** [m0 m1] -> times the factor -> perhaps clamped -> a pair of floats, or rounded. Colours lose their alpha weight first. */
export function finishRow(
  from: usize,
  to: usize,
  count: u32,
  size: u32,
  factor: f64,
  newMax: f64,
  clamps: bool,
  channels: u32,
  weighted: u32,
): void {
  const end = from + count * DOUBLE;
  for (let pixel = from; weighted > 0 && pixel < end; pixel += channels * DOUBLE) {
    const alpha = pixel + weighted * DOUBLE;
    const opacity = load<f64>(alpha) + LEAST_OPACITY;
    for (let at = pixel; at < alpha; at += DOUBLE) store<f64>(at, load<f64>(at) / opacity);
  }
  const narrow = laneMask(DOUBLE, size);
  for (; from < end; from += 16, to += size * 2) {
    let values = f64x2.mul(v128.load(from), f64x2.splat(factor));
    if (clamps) values = f64x2.pmin(f64x2.splat(newMax), f64x2.pmax(f64x2.splat(0), values));
    if (size === FLOAT) v128.store(to, f32x4.demote_f64x2_zero(values));
    else v128.store(to, i8x16.swizzle(roundDoubles(values), narrow));
  }
}
