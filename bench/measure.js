import Benchmark from 'benchmark';
import { createWorkspace } from '../dist/index.js';

export function median(values) {
  return values.toSorted((first, second) => first - second)[values.length >> 1];
}

export const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const geometricMean = (values) => Math.exp(meanOf(values.map(Math.log)));

/**
 * Median milliseconds for each function. They take turns, so that a change in the machine's pace falls on all alike.
 */
export function measure(contestants, rounds = 5) {
  const samples = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries(contestants)) {
      const benchmark = new Benchmark(() => run(), { minSamples: 2, minTime: 0.02, maxTime: 0.05 }).run();
      if (benchmark.error) throw benchmark.error;
      samples[name] = [...(samples[name] ?? []), ...benchmark.stats.sample];
    }
  }
  return Object.fromEntries(Object.entries(samples).map(([name, seconds]) => [name, median(seconds) * 1000]));
}

/** The same for async jobs that take long enough to time one run at a time. `before` is not timed. */
export async function measureRuns(contestants, rounds = 9, before = () => {}) {
  const samples = {};
  for (let round = -1; round < rounds; round++) {
    for (const [name, run] of Object.entries(contestants)) {
      await before();
      const start = performance.now();
      await run();
      if (round >= 0) samples[name] = [...(samples[name] ?? []), performance.now() - start];
    }
  }
  return Object.fromEntries(Object.entries(samples).map(([name, times]) => [name, median(times)]));
}

/** `TypedArray.set` of the larger of input and output, into a reused array. */
export function copyOf(input, output) {
  const from = new Uint8Array(Math.max(input.byteLength, output.byteLength)).fill(7);
  const to = new Uint8Array(from.length).fill(1);
  return () => to.set(from);
}

function isSame(first, second) {
  const bytes = (view) => Buffer.from(view.buffer, view.byteOffset, view.byteLength);
  return bytes(first).equals(bytes(second));
}

export function mustMatch(name, actual, expected) {
  if (!isSame(actual, expected)) throw new Error(`${name} gives wrong samples`);
}

let workspace;

/** A call with its input and output in a workspace, checked against the same call outside one. */
export function inWorkspace(call, bytes, options) {
  workspace ??= createWorkspace({ inputBytes: 25e6, outputBytes: 25e6 });
  const { input, output } = workspace;
  const { data } = call(bytes, options);
  const inPlace = { ...options, into: new data.constructor(output.buffer, output.byteOffset, data.length) };
  const view = input.subarray(0, bytes.length);
  view.set(bytes);
  const run = () => call(view, inPlace).data;
  mustMatch(JSON.stringify(options), run(), data);
  return { run, data };
}
