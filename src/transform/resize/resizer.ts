// What the two ways of resizing share.

import type { Routine } from '../../streams/input-buffer.js';
import type { Plan, SampleFormat } from '../../strips/plan.js';
import { arraySink } from '../../strips/sample-sinks.js';
import { BYTE, FLOAT } from '../../wasm/constants.js';
import type { Engine } from '../../wasm/engine.js';
import type { RowSource } from '../types.js';
import type { Axis } from './filters.js';

export interface ResizeJob {
  /** Turns the source's rows into the samples that are averaged. */
  plan: Plan;
  columns: Axis;
  rows: Axis;
  /** How many leading channels are weighted by alpha, which follows them. */
  weighted: number;
  /** Alpha is 0 or 1, and colours are 0 where it is 0, so they need not be multiplied by it. */
  isMarked: boolean;
  /** The samples are a file's own floats, which may be of any size, or infinite, or NaN. */
  hasWildFloats: boolean;
  output: SampleFormat;
  /** The samples will become 16-bit ones, though `output` may be floats on the way there. */
  endsInWords: boolean;
  /** Keep results between black and white, where a filter overshoots. */
  clamps: boolean;
  maxBytes: number;
}

/** Decodes the source's next rows to an address in a work area. */
export function loadRows(source: RowSource, plan: Plan, count: number, engine: Engine, address: number): Routine<void> {
  const data = engine.bytes.subarray(address, address + count * plan.shape.width * plan.channels * plan.size);
  return source.read(count, arraySink(engine, plan, count, { data }));
}

/** True if the result need only be within 1e-4 of the range: it has 8 bits, or is floats that are made of 8 bits. */
export function isCoarse({ plan, output, endsInWords }: ResizeJob): boolean {
  return output.size === BYTE || (plan.maxval === 255 && !endsInWords);
}

/** The double that scales means to the output. For whole numbers it is a little too large, so that halves round up. */
export function exactFactor({ maxval }: SampleFormat, output: SampleFormat): number {
  return (output.maxval / maxval) * (output.size === FLOAT ? 1 : 1 + 2 ** -44);
}
