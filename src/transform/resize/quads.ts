// For any samples, four rows at a time:
//
//   source rows -> four rows of floats -> the source's quads -> the output's quads -> four finished rows

import { reduced } from '../../fractions.js';
import { type TransformingKernels, transformingKernels } from '../../generated/transforming.js';
import type { Plane } from '../../strips/types.js';
import { FLOAT, QUAD_BYTES } from '../../wasm/constants.js';
import type { Engine } from '../../wasm/engine.js';
import { type FastLayout, QUAD_ROWS, type Way } from './fast-layout.js';
import { exactFactor, type ResizeJob } from './resizer.js';
import { entryBytesOf, mayPairRows, type Pairing, putColumnTable } from './weights.js';

/** With more taps than this, rounding errors in 32-bit floats could add up to a good part of a 16-bit step. */
const MOST_TAPS_IN_FLOATS = 64;

/**
 * The 32-bit float by which means can be multiplied to scale them to the new maxval. It is a little too large, so that
 * halves round up. Undefined if a float is too coarse to round every whole number as `pamdepth` does.
 */
function scalingFactor(maxval: number, newMax: number): number | undefined {
  const { denominator } = reduced(newMax, maxval);
  if (denominator === 1) return Math.fround((newMax / maxval) * (1 + 2 ** -23));
  return newMax * denominator < 2 ** 19 ? Math.fround((newMax / maxval) * (1 + 2 ** -22)) : undefined;
}

/** Four rows of floats from a set of quads. Those keep the channels apart, so a normalised plane costs no more. */
export function finishFloats(
  kernels: TransformingKernels,
  job: ResizeJob,
  from: number,
  to: number,
  plane?: Plane,
): void {
  const { plan, columns, clamps } = job;
  const { channel = 0, mean = 0, std = 1 } = plane ?? {};
  const count = plane ? columns.length : columns.length * plan.channels;
  const gap = plane ? plan.channels * QUAD_BYTES : QUAD_BYTES;
  kernels.quadsToFloats(from + channel * QUAD_BYTES, to, count, gap, plan.maxval, clamps, mean, std);
}

export class QuadWay implements Way {
  readonly lanes: number = QUAD_ROWS;
  readonly rowPairing: Pairing | undefined;
  readonly #job: ResizeJob;
  readonly #layout: FastLayout;
  readonly #kernels: TransformingKernels;
  readonly #factor: number | undefined;
  /** A power of two whose last bit is just coarse enough to turn a nearly whole mean back into a whole number. */
  readonly #snap: number;

  constructor(job: ResizeJob, layout: FastLayout, engine: Engine) {
    const { plan, columns, output } = job;
    this.rowPairing = mayPairRows(job) ? 'quad rows' : undefined;
    this.#job = job;
    this.#layout = layout;
    this.#kernels = transformingKernels(engine);
    this.#factor = job.hasWildFloats ? undefined : scalingFactor(plan.maxval, output.maxval);
    this.#snap = plan.size === FLOAT ? 0 : 2 ** Math.ceil(Math.log2(plan.maxval) + 1);
    putColumnTable(engine, layout.columnTable, columns, plan.channels * QUAD_BYTES);
  }

  averageRows(lane: number, entry: number): void {
    const { plan, rows, weighted, hasWildFloats } = this.#job;
    const { ring, means, meanRowSamples } = this.#layout;
    const kernels = this.#kernels;
    const to = means + lane * meanRowSamples * FLOAT;
    const count = plan.shape.width * plan.channels;
    if (this.rowPairing) kernels.averageByteRows(ring, to, count, entry, this.#snap);
    else {
      const needsDoubles = hasWildFloats || rows.mostTaps > MOST_TAPS_IN_FLOATS;
      const average = needsDoubles ? kernels.averageRowsExactly : kernels.averageRows;
      average(ring, to, count, entry, plan.size, weighted);
    }
  }

  averageColumns(): void {
    const { plan, columns, weighted, hasWildFloats } = this.#job;
    const { means, meanRowSamples, sourceColumns, outputColumns, columnTable } = this.#layout;
    const kernels = this.#kernels;
    const { channels } = plan;
    kernels.rowsToQuads(means, sourceColumns, plan.shape.width * channels, meanRowSamples * FLOAT);
    const needsDoubles = hasWildFloats || columns.mostTaps > MOST_TAPS_IN_FLOATS;
    const average = needsDoubles ? kernels.averageColumnsExactly : kernels.averageColumns;
    average(sourceColumns, outputColumns, columns.length, channels, columnTable, entryBytesOf(columns));
    if (weighted > 0) kernels.divideByAlpha(outputColumns, columns.length, weighted, plan.maxval, this.#snap);
  }

  finish(to: number, plane?: Plane): void {
    const { plan, columns, output } = this.#job;
    const { outputColumns } = this.#layout;
    const kernels = this.#kernels;
    const count = columns.length * plan.channels;
    if (output.size === FLOAT) {
      finishFloats(kernels, this.#job, outputColumns, to, plane);
      return;
    }
    if (this.#factor === undefined)
      kernels.roundExactly(outputColumns, count, exactFactor(plan, output), output.maxval);
    kernels.quadsToWholeNumbers(outputColumns, to, count, output.size, this.#factor ?? 1, output.maxval);
  }
}
