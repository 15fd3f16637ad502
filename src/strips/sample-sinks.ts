// The sample sinks that run a plan. Every decode ends in one of these.
import type { Samples } from '../types.js';
import type { Engine } from '../wasm/engine.js';
import { fillBlank, interleavedSink, OutputBytes, planarSink } from './array-sinks.js';
import { chooseCutter } from './cutters.js';
import { StripLoop } from './loop.js';
import { PIXEL_PIECE, type Plan } from './plan.js';
import type { SampleSink, StripSink } from './types.js';

/** An array for some rows. */
export interface Output {
  data: Samples;
  /** The first row that comes goes last. */
  bottomUp?: boolean;
  /** `data` is all zeros, so missing samples that become zero need no writing. */
  isZeroed?: boolean;
}

/** True if the input's bytes go to the output as they are. */
export function isVerbatim(plan: Plan, bottomUp: boolean): boolean {
  return plan.stages.length === 0 && !plan.changesChannels && plan.group === 1 && !bottomUp && !plan.floats;
}

function verbatimSink(engine: Engine, { size }: Plan, { data, isZeroed }: Output): SampleSink {
  const output = new OutputBytes(engine, data);
  let done = 0;
  return {
    feed(bytes, at, end) {
      output.write(bytes, at, end - at, done);
      done += end - at;
    },
    fillRest() {
      // A sample of which only some bytes came is missing too.
      const endOfWholeSamples = done - (done % size);
      output.bytes.fill(0, endOfWholeSamples, isZeroed ? done : output.bytes.length);
    },
    place: () => output.bytes.subarray(done),
  };
}

/** The colour of a very deep pixel lies in its first piece. The other pieces are checked, and then dropped. */
function firstPiecesOnly(inner: StripSink, { group }: Plan): StripSink {
  return {
    put(address, strip) {
      if (strip.position % group === 0) inner.put(address, strip);
    },
    leaveBlank: inner.leaveBlank,
  };
}

/** Runs a plan on so many rows, and hands the finished strips on. */
export function planSink(
  engine: Engine,
  plan: Plan,
  rows: number,
  strips: StripSink,
  bottomUp: boolean = false,
): SampleSink {
  const dropsPieces = plan.group > PIXEL_PIECE && plan.changesChannels;
  const cutter = chooseCutter(plan, rows, bottomUp);
  return new StripLoop(engine, plan, cutter, dropsPieces ? firstPiecesOnly(strips, plan) : strips);
}

/** Runs a plan on so many rows, into an array. */
export function arraySink(engine: Engine, plan: Plan, rows: number, output: Output): SampleSink {
  const { data, bottomUp = false } = output;
  if (isVerbatim(plan, bottomUp)) return verbatimSink(engine, plan, output);
  const hasPlanes = plan.planar && plan.channels > 1;
  const strips = hasPlanes ? planarSink(engine, plan, data) : interleavedSink(engine, plan, data);
  if (plan.blank || !output.isZeroed) strips.leaveBlank = fillBlank.bind(undefined, plan, data);
  return planSink(engine, plan, rows, strips, bottomUp);
}

/** A sink that shows the bytes to `watch`, after `inner` has had them. */
export function tapSink(inner: SampleSink | undefined, watch: SampleSink['feed']): SampleSink {
  const outer: SampleSink = {
    feed(bytes, at, end) {
      inner?.feed(bytes, at, end);
      watch(bytes, at, end);
    },
    fillRest: () => inner?.fillRest(),
  };
  // Named before it is assigned: see "Things that bite" in docs/architecture.md.
  const onExcess = (index: number, value: number): void => outer.onExcess?.(index, value);
  if (inner) inner.onExcess = onExcess;
  return outer;
}
