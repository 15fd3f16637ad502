// The ranges 'auto' and 'robust'.

import { transformingKernels } from '../generated/transforming.js';
import { colorChannels } from '../header/tuple-type.js';
import type { Routine } from '../streams/input-buffer.js';
import { otherStripArea } from '../strips/loop.js';
import { eachChannel, startPlan } from '../strips/plan.js';
import { planSink } from '../strips/sample-sinks.js';
import type { SampleSink, Strip } from '../strips/types.js';
import { FLOAT, STATE } from '../wasm/constants.js';
import type { Engine } from '../wasm/engine.js';
import type { CroppedImage } from './cropped-image.js';
import { NOTHING_MISSING } from './no-data.js';
import type { Range } from './range.js';
import type { RowSource } from './types.js';

/** A robust range leaves out this share of the samples at each end. */
const STRAY_SHARE = 0.01;
/** It is estimated from at least so many samples, counting missing ones. */
const LEAST_SAMPLES = 100000;
/** If so few of those are there, the image is looked through again more closely. */
const TOO_FEW_SAMPLES = 5000;
/** A step with this fraction, the golden section's, falls into no pattern of channels or columns. Its sums are exact. */
const ODD_FRACTION = 391 / 1024;

/** Something that is found out from all rows of an image. */
export interface RangeSearch {
  sink: SampleSink;
  /** For when the sink has had all rows. With no finite colour sample, it is 0 to 0. */
  result(): Range;
}

/** Finds the least and the greatest finite colour sample. */
export function searchExtremes(
  { shape, layout }: RowSource,
  engine: Engine,
  noData: number = NOTHING_MISSING,
): RangeSearch {
  const { channels } = shape;
  const colors = colorChannels(shape);
  const plan = startPlan(shape, layout);
  const { size } = plan;
  const { findExtremes } = transformingKernels(engine);
  const state = new Float32Array(engine.buffer, STATE, 2);
  let low = Infinity;
  let high = -Infinity;
  const put = (address: number, strip: Strip): void => {
    state[0] = low;
    state[1] = high;
    if (colors === channels) findExtremes(address, strip.samples, size, size, noData);
    else {
      eachChannel(strip, channels, (channel, first, count) => {
        if (channel < colors) findExtremes(address + first * size, count, size, channels * size, noData);
      });
    }
    low = state[0];
    high = state[1];
  };
  return { sink: planSink(engine, plan, shape.height, { put }), result: () => (low <= high ? [low, high] : [0, 0]) };
}

/** The step from one picked sample to the next, so that `LEAST_SAMPLES` or more of so many are picked. */
function stepFor(samples: number): number {
  return Math.max(1, Math.floor(samples / LEAST_SAMPLES - ODD_FRACTION) + ODD_FRACTION);
}

/** One sample in so many is enough to tell about where the strays end. */
const COARSE_STEP = 97;

/** The sample that has `rank` others below it, or with a `sign` of -1 above it. Sorting all would take far longer. */
function nearEnd(samples: Float32Array, rank: number, sign: 1 | -1): number {
  const length = Math.ceil(samples.length / COARSE_STEP);
  const few = new Float32Array(length).map((_, index) => sign * samples[index * COARSE_STEP]).sort();
  const limit = few[Math.floor((length - 1) * STRAY_SHARE * 2)];
  const beyond: number[] = [];
  let ties = 0;
  for (let index = 0; index < samples.length; index++) {
    if (sign * samples[index] < limit) beyond.push(sign * samples[index]);
    else if (sign * samples[index] === limit) ties++;
  }
  if (rank >= beyond.length + ties) return sign * samples.map((sample) => sign * sample).sort()[rank];
  return sign * (Float32Array.from(beyond).sort()[rank] ?? limit);
}

/** The array of the last search that ended. Touching new memory would take as long as the search itself. */
let sparePicks: Float32Array | undefined;

/** Picks evenly spread samples, and finds where their lowest and highest hundredth end. */
export class RobustSearch implements RangeSearch {
  readonly sink: SampleSink;
  readonly step: number;
  /** How many of the picked samples are finite colour samples, and not missing. */
  count = 0;
  readonly #picked: Float32Array;

  /** `expected` is about how many such samples the image has. */
  constructor(rows: RowSource, engine: Engine, noData: number = NOTHING_MISSING, expected?: number) {
    const { shape, layout, bottomUp } = rows;
    const { channels } = shape;
    const colors = colorChannels(shape);
    const total = shape.width * shape.height * colors;
    const step = stepFor(expected ?? total);
    const plan = startPlan(shape, layout);
    // What is picked from a strip must fit the scratch area as floats.
    plan.widestSample = FLOAT;
    const { pickSamples } = transformingKernels(engine);
    this.step = step;
    this.#picked = sparePicks ?? new Float32Array(2 * LEAST_SAMPLES);
    sparePicks = undefined;
    const put = (address: number, { samples, position }: Strip): void => {
      const to = otherStripArea(address);
      const first = Math.ceil(position / step) * step - position;
      const firstChannel = position % channels;
      const found = pickSamples(address, to, samples, plan.size, first, step, channels, colors, firstChannel, noData);
      const kept = Math.min(found, this.#picked.length - this.count);
      this.#picked.set(new Float32Array(engine.buffer, to, kept), this.count);
      this.count += kept;
    };
    // Strips get their places in the image, so that the same samples are picked whichever row comes first.
    this.sink = planSink(engine, plan, shape.height, { put }, bottomUp);
  }

  /** The samples that were picked. The next search overwrites them. */
  samples(): Float32Array {
    sparePicks = this.#picked;
    return this.#picked.subarray(0, this.count);
  }

  result(): Range {
    const samples = this.samples();
    if (samples.length === 0) return [0, 0];
    const last = samples.length - 1;
    const [lowRank, highRank] = [STRAY_SHARE, 1 - STRAY_SHARE].map((share) => Math.round(last * share));
    // Adding 0 makes -0 plain zero.
    return [nearEnd(samples, lowRank, 1) + 0, nearEnd(samples, last - highRank, -1) + 0];
  }
}

function* findRobustRange(image: CroppedImage, engine: Engine, noData: number | undefined): Routine<Range> {
  let search = new RobustSearch(image.rowsOf(), engine, noData);
  yield* image.lookThrough(search.sink);
  if (search.count < TOO_FEW_SAMPLES && search.step > 1) {
    search = new RobustSearch(image.rowsOf(), engine, noData, search.count * search.step);
    yield* image.lookThrough(search.sink);
  }
  return search.result();
}

export function* findRange(
  kind: 'auto' | 'robust',
  image: CroppedImage,
  engine: Engine,
  noData: number | undefined,
): Routine<Range> {
  if (kind === 'robust') {
    const range = yield* findRobustRange(image, engine, noData);
    if (range[0] < range[1]) return range;
  }
  const rows = image.rowsOf();
  const search = searchExtremes(rows, engine, noData);
  yield* image.lookThrough(search.sink);
  const [low, high] = search.result();
  // A blank page stays white.
  return low < high ? [low, high] : [0, rows.shape.maxval];
}
