// From four rows to quads, and back to rows of finished samples.
//
// The four output rows lie end to end, so what a kernel writes past the end of one falls on the start of the next. The
// kernels therefore go from right to left, and write that start later.

import { BYTE, FLOAT, LEAST_OPACITY, QUAD_BYTES, SIGNED_ROUNDING, WORD } from '../../src/wasm/constants';
import { held, heldDouble, heldFloat, heldWords, joinFloats, rounded, upperHalf } from '../lanes';
import { snapped, storeTransposed } from './samples';

/** Four columns a step, by a transposition. */
export function rowsToQuads(from: usize, to: usize, count: u32, rowBytes: u32): void {
  for (const end = from + count * FLOAT; from < end; from += 16, to += 4 * QUAD_BYTES) {
    const first = v128.load(from);
    const second = v128.load(from + rowBytes);
    const third = v128.load(from + rowBytes * 2);
    const fourth = v128.load(from + rowBytes * 3);
    storeTransposed(to, QUAD_BYTES, first, second, third, fourth);
  }
}

/** [r0 r1 r2 r3] / [a0 a1 a2 a3], and the same for each other colour's quad. */
export function divideByAlpha(at: usize, pixels: u32, colors: u32, maxval: f32, snap: f32): void {
  const zero = held(0);
  const full = heldFloat(maxval);
  const least = heldFloat(<f32>LEAST_OPACITY);
  const snaps = heldFloat(snap);
  const pixelBytes = (colors + 1) * QUAD_BYTES;
  for (const end = at + pixels * pixelBytes; at < end; at += pixelBytes) {
    const alpha = at + colors * QUAD_BYTES;
    const opacity = f32x4.add(v128.load(alpha), least);
    for (let quad = at; quad < alpha; quad += QUAD_BYTES)
      v128.store(quad, snapped(f32x4.pmin(full, f32x4.pmax(zero, f32x4.div(v128.load(quad), opacity))), snaps));
  }
}

function roundedPair(floats: v128, factor: v128, zero: v128, full: v128, half: v128): v128 {
  // pmax keeps its first operand when the second is NaN.
  const clamped = f64x2.pmin(full, f64x2.pmax(zero, f64x2.mul(f64x2.promote_low_f32x4(floats), factor)));
  return f64x2.floor(f64x2.add(clamped, half));
}

/** [v0 v1 v2 v3] -> [v0 v1] [v2 v3] as doubles -> times the factor -> clamped and rounded -> floats again. */
export function roundExactly(at: usize, count: u32, factor: f64, newMax: f64): void {
  const factors = heldDouble(factor);
  const zero = held(0);
  const full = heldDouble(newMax);
  const half = heldDouble(0.5);
  for (const end = at + count * QUAD_BYTES; at < end; at += QUAD_BYTES) {
    const quad = v128.load(at);
    const upper = roundedPair(quad, factors, zero, full, half);
    const lower = roundedPair(upperHalf(quad), factors, zero, full, half);
    v128.store(at, joinFloats(upper, lower));
  }
}

function floatsOf(quad: usize, lowest: v128, highest: v128, origin: v128, scale: v128, isQuick: bool): v128 {
  if (isQuick) return f32x4.mul(f32x4.sub(v128.load(quad), origin), scale);
  // With the sample as their first operand, pmin and pmax let NaN through.
  const clamped = f32x4.pmin(f32x4.pmax(v128.load(quad), lowest), highest);
  return f32x4.div(f32x4.sub(clamped, origin), scale);
}

/** Four quads a step, which lie `gap` bytes apart: clamped, normalised, and transposed. It may read three too many. */
function quadsToFloatRows(
  from: usize,
  to: usize,
  count: u32,
  gap: u32,
  lowest: v128,
  highest: v128,
  origin: v128,
  scale: v128,
  isQuick: bool,
): void {
  for (let column = <i32>((count - 1) & ~3); column >= 0; column -= 4) {
    const at = from + column * gap;
    const first = floatsOf(at, lowest, highest, origin, scale, isQuick);
    const second = floatsOf(at + gap, lowest, highest, origin, scale, isQuick);
    const third = floatsOf(at + gap * 2, lowest, highest, origin, scale, isQuick);
    const fourth = floatsOf(at + gap * 3, lowest, highest, origin, scale, isQuick);
    storeTransposed(to + column * FLOAT, count * FLOAT, first, second, third, fourth);
  }
}

export function quadsToFloats(
  from: usize,
  to: usize,
  count: u32,
  gap: u32,
  maxval: f64,
  clamps: bool,
  mean: f64,
  std: f64,
): void {
  const lowest = heldFloat(clamps ? 0 : -Infinity);
  const highest = heldFloat(clamps ? <f32>maxval : Infinity);
  const origin = heldFloat(<f32>(mean * maxval));
  const isQuick = !clamps && std !== 1;
  const scale = heldFloat(<f32>(isQuick ? 1 / (std * maxval) : std * maxval));
  if (isQuick) inline.always(quadsToFloatRows(from, to, count, gap, lowest, highest, origin, scale, true));
  else inline.always(quadsToFloatRows(from, to, count, gap, lowest, highest, origin, scale, false));
}

function scaled(quad: usize, factor: v128, rounding: v128): v128 {
  return rounded(f32x4.mul(v128.load(quad), factor), rounding);
}

/** Four quads -> sixteen bytes -> [four of the first row, four of the second, ...] */
function bytesByRow(at: usize, factor: v128, rounding: v128, full: v128): v128 {
  const left = i16x8.narrow_i32x4_s(scaled(at, factor, rounding), scaled(at + 16, factor, rounding));
  const right = i16x8.narrow_i32x4_s(scaled(at + 32, factor, rounding), scaled(at + 48, factor, rounding));
  const bytes = i8x16.min_u(i8x16.narrow_i16x8_u(left, right), full);
  return i8x16.swizzle(bytes, i32x4(0x0c080400, 0x0d090501, 0x0e0a0602, 0x0f0b0703));
}

/** Two quads -> eight words -> [two of the first row, two of the second, ...] */
function wordsByRow(at: usize, factor: v128, rounding: v128, full: v128): v128 {
  const words = i16x8.narrow_i32x4_u(scaled(at, factor, rounding), scaled(at + 16, factor, rounding));
  return i8x16.swizzle(i16x8.min_u(words, full), i32x4(0x09080100, 0x0b0a0302, 0x0d0c0504, 0x0f0e0706));
}

function samplesByRow(at: usize, size: u32, factor: v128, rounding: v128, full: v128): v128 {
  if (size === BYTE) return bytesByRow(at, factor, rounding, full);
  return wordsByRow(at, factor, rounding, full);
}

/** Sixteen bytes of each row a step: four vectors that have four bytes of each row are transposed. */
function quadsToRowsOfSize(from: usize, to: usize, count: u32, size: u32, factor: v128, full: v128): void {
  const rounding = heldFloat(<f32>SIGNED_ROUNDING);
  const columns = 16 / size;
  const step = (columns / 4) * QUAD_BYTES;
  for (let column = <i32>((count - 1) & ~(columns - 1)); column >= 0; column -= columns) {
    const at = from + column * QUAD_BYTES;
    const first = samplesByRow(at, size, factor, rounding, full);
    const second = samplesByRow(at + step, size, factor, rounding, full);
    const third = samplesByRow(at + step * 2, size, factor, rounding, full);
    const fourth = samplesByRow(at + step * 3, size, factor, rounding, full);
    storeTransposed(to + column * size, count * size, first, second, third, fourth);
  }
}

export function quadsToWholeNumbers(from: usize, to: usize, count: u32, size: u32, factor: f32, newMax: u32): void {
  if (size === BYTE)
    inline.always(quadsToRowsOfSize(from, to, count, BYTE, heldFloat(factor), heldWords(newMax * 0x101)));
  else inline.always(quadsToRowsOfSize(from, to, count, WORD, heldFloat(factor), heldWords(newMax)));
}
