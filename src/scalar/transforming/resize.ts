import { FLOAT, LEAST_OPACITY, TABLE } from '../../wasm/constants.js';
import { clamp, loadSample, type Memory, storeSample } from '../memory.js';

const DOUBLE = 8;

function addTo(view: DataView, at: number, value: number): void {
  view.setFloat64(at, view.getFloat64(at, true) + value, true);
}

/** Adds rows of `count` bytes to a row of doubles. TABLE has a 16-bit weight for each, and a zero after them. */
export function addByteRows({ bytes, view }: Memory, from: number, to: number, count: number, rows: number): void {
  for (let column = 0; column < count; column++) {
    let sum = 0;
    for (let row = 0; row < rows; row++)
      sum += bytes[from + row * count + column] * view.getInt16(TABLE + row * 2, true);
    addTo(view, to + column * DOUBLE, sum);
  }
}

/** Adds one row of any kind to a row of doubles. The channels before `alpha` are weighted by it too; 0 is no alpha. */
export function addRow(
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  size: number,
  weight: number,
  channels: number,
  alpha: number,
): void {
  for (let pixel = 0; pixel < count; pixel += channels) {
    const weighted = weight * (loadSample(view, from + (pixel + alpha) * size, size) + LEAST_OPACITY);
    for (let index = pixel; index < pixel + channels; index++) {
      addTo(
        view,
        to + index * DOUBLE,
        loadSample(view, from + index * size, size) * (index < pixel + alpha ? weighted : weight),
      );
    }
  }
}

/**
 * Makes each output pixel the weighted mean of some source pixels, times `factor`; all are doubles. For each, the table
 * has its first source pixel, the sum of its weights, their number, and the weights.
 */
export function sumColumns(
  { view }: Memory,
  from: number,
  to: number,
  pixels: number,
  channels: number,
  table: number,
  factor: number,
): void {
  const doubleAt = (at: number, index: number): number => view.getFloat64(at + index * DOUBLE, true);
  for (let pixel = 0; pixel < pixels; pixel++) {
    const [first, total, taps] = [doubleAt(table, 0), doubleAt(table, 1), doubleAt(table, 2)];
    for (let channel = 0; channel < channels; channel++, to += DOUBLE) {
      // The one start that leaves a lone -0 as it is.
      let sum = -0;
      const term = (tap: number): number =>
        doubleAt(from, (first + tap) * channels + channel) * doubleAt(table, 3 + tap);
      // In pairs, as the kernel adds them: the order shows in the last bit.
      for (let tap = 0; tap < taps; tap += 2) sum += tap + 1 < taps ? term(tap) + term(tap + 1) : term(tap);
      view.setFloat64(to, sum * (factor / total), true);
    }
    table += (3 + taps) * DOUBLE;
  }
}

/** Means in doubles to samples, times `factor`. First the channels before `alpha` are divided by it, where they lie. */
export function finishRow(
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  size: number,
  factor: number,
  newMax: number,
  channels: number,
  alpha: number,
): void {
  for (let index = 0; index < count; index++) {
    const [at, channel] = [from + index * DOUBLE, index % channels];
    if (channel < alpha) {
      const opacity = view.getFloat64(at + (alpha - channel) * DOUBLE, true) + LEAST_OPACITY;
      view.setFloat64(at, view.getFloat64(at, true) / opacity, true);
    }
    const value = view.getFloat64(at, true) * factor;
    storeSample(view, to + index * size, size, size === FLOAT ? value : clamp(value, newMax));
  }
}
