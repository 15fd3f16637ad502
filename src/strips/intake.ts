import { bytesOf } from '../arrays.js';
import type { Samples } from '../types.js';
import type { Engine } from '../wasm/engine.js';
import { bottomUpCutter } from './cutters/bottom-up.js';
import { deepCutter, firstPiecesOnly } from './cutters/deep.js';
import { rowCutter } from './cutters/rows.js';
import { runCutter } from './cutters/runs.js';
import { fillBlank } from './destinations/blank.js';
import { interleavedDestination, openArray } from './destinations/interleaved.js';
import { planarDestination } from './destinations/planar.js';
import { StripLoop } from './loop.js';
import { PIXEL_PIECE, type Plan } from './plan.js';
import type { Destination, Intake } from './types.js';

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

function verbatimIntake(engine: Engine, { size }: Plan, { data, isZeroed }: Output): Intake {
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
export function stripIntake(
  engine: Engine,
  plan: Plan,
  rows: number,
  destination: Destination,
  bottomUp?: boolean,
): Intake {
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
export function arrayIntake(engine: Engine, plan: Plan, rows: number, output: Output): Intake {
  const { data, bottomUp } = output;
  if (isVerbatim(plan, bottomUp)) return verbatimIntake(engine, plan, output);
  const destination = (plan.planar && plan.channels > 1 ? planarDestination : interleavedDestination)(
    engine,
    plan,
    data,
  );
  if (plan.blank || !output.isZeroed) destination.leaveBlank = fillBlank.bind(undefined, plan, data);
  return stripIntake(engine, plan, rows, destination, bottomUp);
}
