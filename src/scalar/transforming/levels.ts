import { FLOAT, STATE, TABLE } from '../../wasm/constants.js';
import { clamp, loadSample, type Memory, roundToEven, storeSample } from '../memory.js';

const { fround } = Math;

/** Widens the two floats at STATE to the least and greatest finite sample, of those that lie `stride` bytes apart. */
export function findExtremes({ view }: Memory, from: number, count: number, size: number, stride: number): void {
  let lowest = view.getFloat32(STATE, true);
  let highest = view.getFloat32(STATE + 4, true);
  for (let index = 0; index < count; index++) {
    // Adding 0 makes -0 plain zero.
    const value = loadSample(view, from + index * stride, size) + 0;
    if (value < lowest && value > -Infinity) lowest = value;
    if (value > highest && value < Infinity) highest = value;
  }
  view.setFloat32(STATE, lowest, true);
  view.setFloat32(STATE + 4, highest, true);
}

/** `(v * prescale - origin) * factor + offset`, with each step in 32-bit floats, clamped to `newMax`. NaN gives 0. */
export function stretch(
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  fromSize: number,
  toSize: number,
  newMax: number,
  prescale: number,
  origin: number,
  factor: number,
  offset: number,
): void {
  for (let index = 0; index < count; index++, from += fromSize, to += toSize) {
    const moved = fround(fround(loadSample(view, from, fromSize) * prescale) - origin);
    const value = clamp(fround(fround(moved * factor) + offset), newMax);
    storeSample(view, to, toSize, toSize === FLOAT ? value : roundToEven(value));
  }
}

/** Scales one channel of interleaved pixels, and leaves the others alone. */
export function rescaleChannel(
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  channels: number,
  fromSize: number,
  toSize: number,
  maxval: number,
  newMax: number,
): void {
  for (let index = 0; index < count; index++, from += channels * fromSize, to += channels * toSize) {
    const value = (loadSample(view, from, fromSize) * newMax) / maxval;
    storeSample(view, to, toSize, toSize === FLOAT ? value : clamp(value, newMax));
  }
}

/** `(v - mean) / std` on floats. TABLE has `period + 3` means, which repeat after `period`, and then as many deviations. */
export function normalize({ view }: Memory, from: number, to: number, count: number, period: number): void {
  for (let index = 0; index < count; index++) {
    const entry = TABLE + (index % period) * FLOAT;
    const centred = fround(view.getFloat32(from + index * FLOAT, true) - view.getFloat32(entry, true));
    view.setFloat32(to + index * FLOAT, centred / view.getFloat32(entry + (period + 3) * FLOAT, true), true);
  }
}
