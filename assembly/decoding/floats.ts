import { FLOAT } from '../../src/wasm/constants';
import { held, heldFloat, laneMask, sumOf } from '../lanes';

const ONE_BITS: u32 = 0x3f800000;
const INFINITY_BITS: u32 = 0x7f800000;
/** Adding this takes 1 off, and moves unsigned numbers to where a signed comparison orders them. */
const BIAS: u32 = 0x7fffffff;

/**
 * [v0 v1 v2 v3] -> [2 if 0 < v <= 1] - [1 if v is finite and not 0], each by one comparison of the float's bits. What is
 * left of the vectors, or a stride, goes one float at a time beside three zeros, which count for nothing.
 */
function weigh(from: usize, count: u32, stride: u32, isPlain: bool, order: v128, noData: v128): i32 {
  const bias = held(BIAS);
  const aboveOne = held(ONE_BITS + 1 + BIAS);
  const infinite = held(INFINITY_BITS * 2 + BIAS);
  let inside = held(0);
  let counted = held(0);
  const end = from + count * stride;
  const vectorsEnd = stride === FLOAT ? end - (count & 3) * FLOAT : from;
  for (; from < vectorsEnd; from += 16) {
    const bits = isPlain ? v128.load(from) : prepared(v128.load(from), order, noData);
    inside = i32x4.sub(inside, i32x4.gt_s(aboveOne, i32x4.add(bits, bias)));
    counted = i32x4.sub(counted, i32x4.gt_s(infinite, i32x4.add(i32x4.add(bits, bits), bias)));
  }
  for (; from < end; from += stride) {
    const bits = prepared(v128.load32_zero(from), order, noData);
    inside = i32x4.sub(inside, i32x4.gt_s(aboveOne, i32x4.add(bits, bias)));
    counted = i32x4.sub(counted, i32x4.gt_s(infinite, i32x4.add(i32x4.add(bits, bits), bias)));
  }
  return sumOf(inside) * 2 - sumOf(counted);
}

/** In native byte order, with zeros in place of `noData`. */
function prepared(stored: v128, order: v128, noData: v128): v128 {
  const floats = i8x16.swizzle(stored, order);
  return v128.andnot(floats, f32x4.eq(floats, noData));
}

const BLOCK_FLOATS: u32 = 256;

/** Most blocks lie wholly from 0 to 1, which the highest of their bits shows. Then only the zeros need be counted. */
function weighBlock(from: usize, zero: v128, one: v128): i32 {
  let highest = zero;
  let zeros = zero;
  for (let at = from, end = from + BLOCK_FLOATS * FLOAT; at < end; at += 32) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    highest = i32x4.max_u(highest, i32x4.max_u(first, second));
    zeros = i32x4.sub(zeros, i32x4.add(i32x4.eq(first, zero), i32x4.eq(second, zero)));
  }
  if (!v128.any_true(i32x4.gt_u(highest, one))) return BLOCK_FLOATS - sumOf(zeros);
  return inline.always(weigh(from, BLOCK_FLOATS, FLOAT, true, zero, zero));
}

export function weighFloats(from: usize, count: u32, stride: u32, isBigEndian: bool, noData: f32): i32 {
  const zero = held(0);
  const one = held(ONE_BITS);
  let lead = 0;
  if (!isBigEndian && noData === 0 && stride === FLOAT) {
    for (; count >= BLOCK_FLOATS; count -= BLOCK_FLOATS, from += BLOCK_FLOATS * FLOAT)
      lead += weighBlock(from, zero, one);
  }
  const order = laneMask(FLOAT, FLOAT, isBigEndian);
  return lead + inline.always(weigh(from, count, stride, false, order, heldFloat(noData)));
}
