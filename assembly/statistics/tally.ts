import {
  MASK,
  TABLE,
  TALLY_BYTES,
  TALLY_COUNT,
  TALLY_MAX,
  TALLY_MIN,
  TALLY_NON_FINITE,
  TALLY_ORIGIN,
  TALLY_SQUARES,
  TALLY_SUM,
} from '../../src/wasm/constants';
import { held, heldFloat, laneMask, loadFloats, missingLanes, notFinite, upperHalf } from '../lanes';

/** Stores two doubles as one figure of two tallies, which lie `gap` lanes apart. */
function storePair(at: usize, gap: u32, doubles: v128): void {
  v128.store64_lane(at, doubles, 0);
  v128.store64_lane(at + gap * TALLY_BYTES, doubles, 1);
}

function storeWholeNumbers(at: usize, gap: u32, numbers: v128): void {
  storePair(at, gap, f64x2.convert_low_i32x4_s(numbers));
  storePair(at + 2 * gap * TALLY_BYTES, gap, f64x2.convert_low_i32x4_s(upperHalf(numbers)));
}

function storeFloats(at: usize, floats: v128): void {
  storePair(at, 1, f64x2.promote_low_f32x4(floats));
  storePair(at + 2 * TALLY_BYTES, 1, f64x2.promote_low_f32x4(upperHalf(floats)));
}

/** Of the lanes `first`, `first + 4`, `first + 8` and `first + 12`. */
function storeByteSums(first: u32, sums: v128, squares: v128): void {
  storeWholeNumbers(TABLE + first * TALLY_BYTES + TALLY_SUM, 4, sums);
  storeWholeNumbers(TABLE + first * TALLY_BYTES + TALLY_SQUARES, 4, squares);
}

/** [b0 b1 ... b15] -> [b0 b4 b8 b12] [b1 b5 ...] [b2 ...] [b3 ...] in 32-bit lanes -> their sums, and those of their squares. */
export function tallyBytes(from: usize, steps: u32, stride: u32): void {
  const lowBytes = held(0xff);
  let lowest = v128.load(from);
  let highest = lowest;
  let firstSums = i32x4.splat(0);
  let secondSums = firstSums;
  let thirdSums = firstSums;
  let fourthSums = firstSums;
  let firstSquares = firstSums;
  let secondSquares = firstSums;
  let thirdSquares = firstSums;
  let fourthSquares = firstSums;
  for (const end = from + steps * stride; from < end; from += stride) {
    const bytes = v128.load(from);
    lowest = i8x16.min_u(lowest, bytes);
    highest = i8x16.max_u(highest, bytes);
    const first = v128.and(bytes, lowBytes);
    firstSums = i32x4.add(firstSums, first);
    firstSquares = i32x4.add(firstSquares, i32x4.dot_i16x8_s(first, first));
    const second = v128.and(i32x4.shr_u(bytes, 8), lowBytes);
    secondSums = i32x4.add(secondSums, second);
    secondSquares = i32x4.add(secondSquares, i32x4.dot_i16x8_s(second, second));
    const third = v128.and(i32x4.shr_u(bytes, 16), lowBytes);
    thirdSums = i32x4.add(thirdSums, third);
    thirdSquares = i32x4.add(thirdSquares, i32x4.dot_i16x8_s(third, third));
    const fourth = i32x4.shr_u(bytes, 24);
    fourthSums = i32x4.add(fourthSums, fourth);
    fourthSquares = i32x4.add(fourthSquares, i32x4.dot_i16x8_s(fourth, fourth));
  }
  storeByteSums(0, firstSums, firstSquares);
  storeByteSums(1, secondSums, secondSquares);
  storeByteSums(2, thirdSums, thirdSquares);
  storeByteSums(3, fourthSums, fourthSquares);
  v128.store(MASK, lowest);
  v128.store(MASK, highest, 16);
  for (let lane: u32 = 0; lane < 16; lane++) {
    const tally = TABLE + lane * TALLY_BYTES;
    store<f64>(tally, <f64>steps, TALLY_COUNT);
    store<f64>(tally, 0, TALLY_NON_FINITE);
    store<f64>(tally, <f64>load<u8>(MASK + lane), TALLY_MIN);
    store<f64>(tally, <f64>load<u8>(MASK + lane, 16), TALLY_MAX);
    store<f64>(tally, 0, TALLY_ORIGIN);
  }
}

/** Each lane's first sample that counts, or 0. */
function findOrigins(from: usize, end: usize, stride: u32, size: u32, widen: v128, noData: v128): v128 {
  let origins = f32x4.splat(0);
  let isSought = i32x4.splat(-1);
  for (; from < end && v128.any_true(isSought); from += stride) {
    const samples = loadFloats(from, size, widen);
    const isMissing = missingLanes(samples, noData);
    origins = v128.bitselect(samples, origins, v128.andnot(isSought, isMissing));
    isSought = v128.and(isSought, isMissing);
  }
  return origins;
}

/** [v0 v1 v2 v3] -> [v0 v1] [v2 v3] as doubles -> less the origins. A missing sample stands in as its origin, and adds nothing. */
export function tallySamples(from: usize, steps: u32, stride: u32, size: u32, noData: f32): void {
  const end = from + steps * stride;
  const widen = laneMask(size, 4);
  const noDatas = heldFloat(noData);
  const origins = findOrigins(from, end, stride, size, widen, noDatas);
  const leftOrigins = f64x2.promote_low_f32x4(origins);
  const rightOrigins = f64x2.promote_low_f32x4(upperHalf(origins));
  let lowest = f32x4.splat(Infinity);
  let highest = f32x4.splat(-Infinity);
  let counts = i32x4.splat(steps);
  let nonFinite = i32x4.splat(0);
  let leftSums = nonFinite;
  let rightSums = nonFinite;
  let leftSquares = nonFinite;
  let rightSquares = nonFinite;
  for (; from < end; from += stride) {
    const samples = loadFloats(from, size, widen);
    const isNotFinite = notFinite(samples);
    const isMissing = v128.or(isNotFinite, f32x4.eq(samples, noDatas));
    // A mask of all ones is -1 as a whole number, and NaN as a float, which pmin and pmax pass over.
    nonFinite = i32x4.sub(nonFinite, isNotFinite);
    counts = i32x4.add(counts, isMissing);
    lowest = f32x4.pmin(lowest, v128.or(samples, isMissing));
    highest = f32x4.pmax(highest, v128.or(samples, isMissing));
    const present = v128.bitselect(origins, samples, isMissing);
    const left = f64x2.sub(f64x2.promote_low_f32x4(present), leftOrigins);
    const right = f64x2.sub(f64x2.promote_low_f32x4(upperHalf(present)), rightOrigins);
    leftSums = f64x2.add(leftSums, left);
    rightSums = f64x2.add(rightSums, right);
    leftSquares = f64x2.add(leftSquares, f64x2.mul(left, left));
    rightSquares = f64x2.add(rightSquares, f64x2.mul(right, right));
  }
  storeWholeNumbers(TABLE + TALLY_COUNT, 1, counts);
  storeWholeNumbers(TABLE + TALLY_NON_FINITE, 1, nonFinite);
  storeFloats(TABLE + TALLY_MIN, lowest);
  storeFloats(TABLE + TALLY_MAX, highest);
  storeFloats(TABLE + TALLY_ORIGIN, origins);
  storePair(TABLE + TALLY_SUM, 1, leftSums);
  storePair(TABLE + 2 * TALLY_BYTES + TALLY_SUM, 1, rightSums);
  storePair(TABLE + TALLY_SQUARES, 1, leftSquares);
  storePair(TABLE + 2 * TALLY_BYTES + TALLY_SQUARES, 1, rightSquares);
}
