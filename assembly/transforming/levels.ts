import { BYTE, FLOAT, STATE, TABLE, WORD } from '../../src/wasm/constants';
import { held, heldFloat, laneMask, loadFloats, ROUNDING_FLOAT, rounded, upperHalf } from '../lanes';
import { loadFour, loadSample } from './samples';

/** Adding v - v makes infinity NaN, which pmin and pmax pass over. */
function finiteOnly(values: v128): v128 {
  return f32x4.add(values, f32x4.sub(values, values));
}

/** [v0 v1 v2 v3] -> min and max of each lane. Unbroken runs go in larger steps first. */
export function findExtremes(from: usize, count: u32, size: u32, stride: u32, noData: f32): void {
  const noDatas = heldFloat(noData);
  const takesAll = Number.isNaN(noData);
  const widen = laneMask(size, 4);
  const lanes: u32 = stride === size ? 4 : 1;
  let lowest = v128.load32_splat(STATE);
  let highest = v128.load32_splat(STATE, 4);
  let left = <i32>count;
  if (takesAll && stride === BYTE && left >= 16) {
    let least = v128.load(from);
    let most = least;
    for (; left >= 16; left -= 16, from += 16) {
      least = i8x16.min_u(least, v128.load(from));
      most = i8x16.max_u(most, v128.load(from));
    }
    v128.store(TABLE, least);
    v128.store(TABLE, most, 16);
    for (let lane: u32 = 0; lane < 16; lane += 4) {
      lowest = f32x4.pmin(lowest, loadFour(TABLE + lane, BYTE));
      highest = f32x4.pmax(highest, loadFour(TABLE + 16 + lane, BYTE));
    }
  }
  if (takesAll && stride === WORD && size === WORD && left >= 8) {
    let least = v128.load(from);
    let most = least;
    for (; left >= 8; left -= 8, from += 16) {
      least = i16x8.min_u(least, v128.load(from));
      most = i16x8.max_u(most, v128.load(from));
    }
    least = i16x8.min_u(least, upperHalf(least));
    most = i16x8.max_u(most, upperHalf(most));
    lowest = f32x4.pmin(lowest, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(least)));
    highest = f32x4.pmax(highest, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(most)));
  }
  for (; takesAll && stride === FLOAT && size === FLOAT && left >= 8; left -= 8, from += 32) {
    const first = finiteOnly(v128.load(from));
    const second = finiteOnly(v128.load(from, 16));
    lowest = f32x4.pmin(f32x4.pmin(lowest, first), second);
    highest = f32x4.pmax(f32x4.pmax(highest, first), second);
  }
  for (; left > 0; left -= lanes, from += stride * lanes) {
    let values = finiteOnly(loadFloats(from, size, widen));
    // A lane of all ones is NaN too.
    values = v128.or(values, f32x4.eq(values, noDatas));
    if (left < 4 || lanes < 4)
      values = v128.or(values, i32x4.ge_s(i32x4(0, 1, 2, 3), i32x4.splat(min<i32>(left, lanes))));
    lowest = f32x4.pmin(lowest, values);
    highest = f32x4.pmax(highest, values);
  }
  v128.store(TABLE, lowest);
  v128.store(TABLE, highest, 16);
  for (let lane: usize = 0; lane < 16; lane += 4) {
    store<f32>(STATE, min(load<f32>(STATE), load<f32>(lane, TABLE)));
    store<f32>(STATE, max(load<f32>(STATE, 4), load<f32>(lane, TABLE + 16)), 4);
  }
}

/** A sample at a time, because they lie apart. Each is stored, and the place moves on only if it counts. */
function pickOfSize(
  from: usize,
  to: usize,
  count: u32,
  size: u32,
  first: f64,
  step: f64,
  channels: u32,
  colors: u32,
  firstChannel: u32,
  noData: f32,
): u32 {
  // Places are counted in 1024ths of a sample, which hold any step exactly.
  const stride = <u64>(step * 1024);
  const end = (<u64>count) << 10;
  let found: u32 = 0;
  for (let place = <u64>(first * 1024); place < end; place += stride) {
    const index = <u32>(place >> 10);
    const sample = f32x4.extract_lane(loadFour(from + index * size, size), 0);
    store<f32>(to + found * FLOAT, sample);
    const isColor = colors === channels || (firstChannel + index) % channels < colors;
    const isNumber = size !== FLOAT || sample - sample === 0;
    found += u32(isColor) & u32(isNumber) & u32(sample !== noData);
  }
  return found;
}

export function pickSamples(
  from: usize,
  to: usize,
  count: u32,
  size: u32,
  first: f64,
  step: f64,
  channels: u32,
  colors: u32,
  firstChannel: u32,
  noData: f32,
): u32 {
  if (size === BYTE)
    return inline.always(pickOfSize(from, to, count, BYTE, first, step, channels, colors, firstChannel, noData));
  if (size === WORD)
    return inline.always(pickOfSize(from, to, count, WORD, first, step, channels, colors, firstChannel, noData));
  return inline.always(pickOfSize(from, to, count, FLOAT, first, step, channels, colors, firstChannel, noData));
}

/** [v0 v1 v2 v3] -> (v - origin) * factor -> clamp. pmax turns NaN into its first operand. */
function stretched(floats: v128, origin: v128, factor: v128, zero: v128, full: v128): v128 {
  return f32x4.pmin(full, f32x4.pmax(zero, f32x4.mul(f32x4.sub(floats, origin), factor)));
}

/** The usual case, with no prescale and no offset, eight samples a step. The sizes are constants once it is inlined. */
function stretchPlainly(
  from: usize,
  to: usize,
  end: usize,
  fromSize: u32,
  toSize: u32,
  origin: v128,
  factor: v128,
  full: v128,
): void {
  const zero = held(0);
  const rounding = heldFloat(ROUNDING_FLOAT);
  for (; from < end; from += fromSize * 8, to += toSize * 8) {
    const left = stretched(loadFour(from, fromSize), origin, factor, zero, full);
    const right = stretched(loadFour(from + fromSize * 4, fromSize), origin, factor, zero, full);
    if (toSize === FLOAT) {
      v128.store(to, left);
      v128.store(to, right, 16);
    } else {
      const words = i16x8.narrow_i32x4_u(rounded(left, rounding), rounded(right, rounding));
      if (toSize === WORD) v128.store(to, words);
      else v128.store64_lane(to, i8x16.narrow_i16x8_u(words, words), 0);
    }
  }
}

function stretchPlainlyFrom(
  from: usize,
  to: usize,
  end: usize,
  fromSize: u32,
  toSize: u32,
  origin: v128,
  factor: v128,
  full: v128,
): void {
  if (toSize === BYTE) inline.always(stretchPlainly(from, to, end, fromSize, BYTE, origin, factor, full));
  else if (toSize === WORD) inline.always(stretchPlainly(from, to, end, fromSize, WORD, origin, factor, full));
  else inline.always(stretchPlainly(from, to, end, fromSize, FLOAT, origin, factor, full));
}

/** [v0 v1 v2 v3] -> (v * prescale - origin) * factor + offset -> clamp -> round. */
export function stretch(
  from: usize,
  to: usize,
  count: u32,
  fromSize: u32,
  toSize: u32,
  newMax: f32,
  prescale: f32,
  origin: f32,
  factor: f32,
  offset: f32,
): void {
  const end = from + count * fromSize;
  const origins = heldFloat(origin);
  const factors = heldFloat(factor);
  const full = heldFloat(newMax);
  if (prescale === 1 && offset === 0) {
    if (fromSize === BYTE) inline.always(stretchPlainlyFrom(from, to, end, BYTE, toSize, origins, factors, full));
    else if (fromSize === WORD) inline.always(stretchPlainlyFrom(from, to, end, WORD, toSize, origins, factors, full));
    else inline.always(stretchPlainlyFrom(from, to, end, FLOAT, toSize, origins, factors, full));
    return;
  }
  const zero = held(0);
  const rounding = heldFloat(ROUNDING_FLOAT);
  const prescales = heldFloat(prescale);
  const offsets = heldFloat(offset);
  const widen = laneMask(fromSize, 4);
  const narrow = laneMask(4, toSize);
  for (; from < end; from += fromSize * 4, to += toSize * 4) {
    const moved = f32x4.sub(f32x4.mul(loadFloats(from, fromSize, widen), prescales), origins);
    const clamped = f32x4.pmin(full, f32x4.pmax(zero, f32x4.add(f32x4.mul(moved, factors), offsets)));
    v128.store(to, toSize === FLOAT ? clamped : i8x16.swizzle(f32x4.add(clamped, rounding), narrow));
  }
}

/** One lane at a time, because the bytes between its samples must stay. */
export function rescaleChannel(
  from: usize,
  to: usize,
  count: u32,
  channels: u32,
  fromSize: u32,
  toSize: u32,
  maxval: f64,
  newMax: f64,
): void {
  for (; count; count--, from += channels * fromSize, to += channels * toSize) {
    const value = (loadSample(from, fromSize) * newMax) / maxval;
    const whole = value > 0 ? <u32>(min(value, newMax) + 0.5) : 0;
    if (toSize === FLOAT) store<f32>(to, <f32>value);
    else if (toSize === WORD) store<u16>(to, whole);
    else store<u8>(to, whole);
  }
}

/** [r g b r] -> (v - [mr mg mb mr]) / [sr sg sb sr]. The table goes on past its period, so any phase is one load. */
export function normalize(from: usize, to: usize, count: u32, period: u32): void {
  const step = 4 % period;
  let phase: u32 = 0;
  for (const end = from + count * 4; from < end; from += 16, to += 16) {
    const centred = f32x4.sub(v128.load(from), v128.load(phase << 2, TABLE));
    v128.store(to, f32x4.div(centred, v128.load((phase + period + 3) << 2, TABLE)));
    phase += step;
    if (phase >= period) phase -= period;
  }
}
