// What the two ways of resizing share.

import type { Routine } from '../../streams/input-buffer.js';
import type { Plan, SampleFormat } from '../../strips/plan.js';
import type { SampleSink } from '../../strips/types.js';
import { BYTE, FLOAT } from '../../wasm/constants.js';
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

/** One way of resizing, at work on one image. */
export interface Resizer {
  /** Feeds the next output rows to the sink. */
  read(source: RowSource, count: number, sink: SampleSink): Routine<void>;
}

/** True if the result need only be within 1e-4 of the range: it has 8 bits, or is floats that are made of 8 bits. */
export function isCoarse({ plan, output, endsInWords }: ResizeJob): boolean {
  return output.size === BYTE || (plan.maxval === 255 && !endsInWords);
}

/** The double that scales means to the output. For whole numbers it is a little too large, so that halves round up. */
export function exactFactor({ maxval }: SampleFormat, output: SampleFormat): number {
  return (output.maxval / maxval) * (output.size === FLOAT ? 1 : 1 + 2 ** -44);
}
