// Each lane is a run of `steps` samples that lie `stride` bytes apart; the lanes begin at the first samples from `from`
// on. wasm/constants.ts lists what is found for each.

import { BYTE, TABLE, TALLY_BYTES } from '../wasm/constants.js';
import { isMissing, loadSample, type Memory } from './memory.js';

type Lane = Record<'from' | 'steps' | 'stride' | 'size' | 'noData', number>;

/** Without an `origin`, the first sample that counts is taken. */
function tally(view: DataView, lane: number, { from, steps, stride, size, noData }: Lane, origin?: number): void {
  let count = 0;
  let nonFinite = 0;
  let min = Infinity;
  let max = -Infinity;
  let sum = 0;
  let squares = 0;
  for (let step = 0; step < steps; step++) {
    const sample = loadSample(view, from + step * stride, size);
    if (!Number.isFinite(sample)) nonFinite++;
    else if (!isMissing(sample, noData)) {
      origin ??= sample;
      count++;
      if (sample < min) min = sample;
      if (sample > max) max = sample;
      sum += sample - origin;
      squares += (sample - origin) * (sample - origin);
    }
  }
  new Float64Array(view.buffer, TABLE + lane * TALLY_BYTES).set([
    count,
    nonFinite,
    min,
    max,
    origin ?? 0,
    sum,
    squares,
  ]);
}

/** Sixteen lanes of bytes, about the origin 0. There may be 32768 steps at most. */
export function tallyBytes({ view }: Memory, from: number, steps: number, stride: number): void {
  for (let lane = 0; lane < 16; lane++) {
    tally(view, lane, { from: from + lane, steps, stride, size: BYTE, noData: Number.NaN }, 0);
  }
}

/** Four lanes of any samples. Those that equal `noData` do not count; no sample equals NaN. */
export function tallySamples(
  { view }: Memory,
  from: number,
  steps: number,
  stride: number,
  size: number,
  noData: number,
): void {
  for (let lane = 0; lane < 4; lane++) {
    tally(view, lane, { from: from + lane * size, steps, stride, size, noData });
  }
}
