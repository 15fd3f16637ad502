// The resize that keeps every sum in a double: see transform/resize/exact.ts.
import { DOUBLE, LEAST_OPACITY, TABLE } from '../../wasm/constants.js';
import { clamp, loadSample, type Memory, storeSample } from '../memory.js';
import { meanInDoubles } from './averages.js';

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

/** Adds one row of any kind to a row of doubles. The first `weighted` channels are multiplied by the next one, alpha. */
export function addRow(
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  size: number,
  weight: number,
  channels: number,
  weighted: number,
): void {
  for (let pixel = 0; pixel < count; pixel += channels) {
    const colorWeight = weight * (loadSample(view, from + (pixel + weighted) * size, size) + LEAST_OPACITY);
    for (let channel = 0; channel < channels; channel++) {
      const sample = loadSample(view, from + (pixel + channel) * size, size);
      addTo(view, to + (pixel + channel) * DOUBLE, sample * (channel < weighted ? colorWeight : weight));
    }
  }
}

/** Makes each output pixel the mean of the source pixels that its entry names, times `factor`. All are doubles. */
export function sumColumns(
  { view }: Memory,
  from: number,
  to: number,
  pixels: number,
  channels: number,
  table: number,
  entryBytes: number,
  factor: number,
): void {
  let channel = 0;
  const sampleAt = (offset: number): number => view.getFloat64(from + offset + channel * DOUBLE, true);
  for (let entry = table; entry < table + pixels * entryBytes; entry += entryBytes) {
    for (channel = 0; channel < channels; channel++, to += DOUBLE) {
      view.setFloat64(to, meanInDoubles(view, entry, sampleAt, factor), true);
    }
  }
}

/**
 * Means in doubles to samples, times `factor`. First the `weighted` channels are divided by alpha, where they lie.
 * `clamps` must be set for whole numbers.
 */
export function finishRow(
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  size: number,
  factor: number,
  newMax: number,
  clamps: boolean,
  channels: number,
  weighted: number,
): void {
  for (let index = 0; index < count; index++) {
    const at = from + index * DOUBLE;
    const channel = index % channels;
    if (channel < weighted) {
      const opacity = view.getFloat64(at + (weighted - channel) * DOUBLE, true) + LEAST_OPACITY;
      view.setFloat64(at, view.getFloat64(at, true) / opacity, true);
    }
    const value = view.getFloat64(at, true) * factor;
    storeSample(view, to + index * size, size, clamps ? clamp(value, newMax) : value);
  }
}
