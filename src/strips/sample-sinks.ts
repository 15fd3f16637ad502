import { bytesOf } from '../arrays.js';
import type { Samples } from '../types.js';
import type { Engine } from '../wasm/engine.js';
import { interleavedStripSink, openArray, planarStripSink } from './array-sinks.js';
import { fillBlank } from './blank.js';
import { bottomUpCutter, deepCutter, firstPiecesOnly, rowCutter, runCutter } from './cutters.js';
import { StripLoop } from './loop.js';
import { PIXEL_PIECE, type Plan } from './plan.js';
import type { SampleSink, StripSink } from './types.js';

/** An array for some rows. */
export interface Output {
  data: Samples;
  /** The first row that comes goes last. */
  bottomUp?: boolean;
  /** `data` is new, so missing samples need no writing. */
  isZeroed?: boolean;
}

/** The samples go to the output as they are. */
export function isVerbatim(plan: Plan, bottomUp: boolean | undefined): boolean {
  return !plan.stages.length && !plan.recolors && plan.group === 1 && !bottomUp;
}

function verbatimSink(engine: Engine, { size }: Plan, { data, isZeroed }: Output): SampleSink {
  const [copy] = openArray(engine, data);
  const output = bytesOf(data);
  let done = 0;
  return {
    feed(bytes, at, end) {
      copy(bytes, at, end - at, done);
      done += end - at;
    },
    fillRest: () => output.fill(0, done - (done % size), isZeroed ? done : undefined),
    place: () => output.subarray(done),
  };
}

/** Runs a plan on so many rows, and hands the strips to a destination. */
export function stripSink(
  engine: Engine,
  plan: Plan,
  rows: number,
  destination: StripSink,
  bottomUp?: boolean,
): SampleSink {
  const rowSamples = plan.shape.width * plan.shape.channels;
  const isDeep = plan.group > PIXEL_PIECE;
  let cutter = runCutter(plan, rowSamples * rows);
  if (isDeep) cutter = deepCutter(cutter, plan);
  else if (bottomUp || (plan.layout.bits && rowSamples % 8)) cutter = rowCutter(cutter, plan);
  if (bottomUp) cutter = bottomUpCutter(cutter, rowSamples, rowSamples * rows);
  return new StripLoop(
    engine,
    plan,
    cutter,
    isDeep && plan.recolors ? firstPiecesOnly(destination, plan) : destination,
  );
}

/** Runs a plan on so many rows, into an array. */
export function arraySink(engine: Engine, plan: Plan, rows: number, output: Output): SampleSink {
  const { data, bottomUp } = output;
  if (isVerbatim(plan, bottomUp)) return verbatimSink(engine, plan, output);
  const destination = (plan.planar && plan.channels > 1 ? planarStripSink : interleavedStripSink)(engine, plan, data);
  if (plan.blank || !output.isZeroed) destination.leaveBlank = fillBlank.bind(undefined, plan, data);
  return stripSink(engine, plan, rows, destination, bottomUp);
}
