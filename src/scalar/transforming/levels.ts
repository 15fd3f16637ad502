import { FLOAT, STATE, TABLE } from '../../wasm/constants.js';
import { clamp, isMissing, loadSample, type Memory, roundToEven, storeSample } from '../memory.js';

const { fround } = Math;

/** Widens the two floats at STATE to the least and greatest finite sample, of those that lie `stride` bytes apart and do not equal `noData`. */
export function findExtremes(
  { view }: Memory,
  from: number,
  count: number,
  size: number,
  stride: number,
  noData: number,
): void {
  let lowest = view.getFloat32(STATE, true);
  let highest = view.getFloat32(STATE + 4, true);
  for (let index = 0; index < count; index++) {
    // Adding 0 makes -0 plain zero.
    const value = loadSample(view, from + index * stride, size) + 0;
    if (isMissing(value, noData)) continue;
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  view.setFloat32(STATE, lowest, true);
  view.setFloat32(STATE + 4, highest, true);
}

/**
 * Looks at the samples at `first`, `first + step` and so on, rounded down. Stores those as floats that are in a colour
 * channel and not missing, and returns their number. `firstChannel` is that of the sample at `from`.
 */
export function pickSamples(
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  size: number,
  first: number,
  step: number,
  channels: number,
  colors: number,
  firstChannel: number,
  noData: number,
): number {
  let found = 0;
  for (let place = first; place < count; place += step) {
    const index = Math.floor(place);
    const sample = loadSample(view, from + index * size, size);
    const isColor = (firstChannel + index) % channels < colors;
    if (isColor && !isMissing(sample, noData)) view.setFloat32(to + found++ * FLOAT, sample, true);
  }
  return found;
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
