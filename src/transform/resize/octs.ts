// From bytes to bytes or floats, eight rows at a time and all in whole numbers:
//
//   source rows -> eight rows of words -> the source's octs -> the output's octs, or quads -> eight finished rows

import { type TransformingKernels, transformingKernels } from '../../generated/transforming.js';
import type { Plane } from '../../strips/types.js';
import { BYTE, FLOAT, OCT_BYTES, WORD } from '../../wasm/constants.js';
import type { Engine } from '../../wasm/engine.js';
import { type FastLayout, OCT_ROWS, QUAD_ROWS, type Way } from './fast-layout.js';
import { finishFloats } from './quads.js';
import { isCoarse, type ResizeJob } from './resizer.js';
import { entryBytesOf, MOST_PAIRED_TAPS, mayPairRows, type Pairing, putColumnTable } from './weights.js';

/** With more taps than this, the rounding of their weights could add up to 1e-4 of the range. */
const MOST_COLUMN_TAPS = 44;

/** Words are fine enough for a coarse result, unless so many taps share the total that each is coarse. */
export function suitsOcts(job: ResizeJob): boolean {
  const { plan, columns, rows, output } = job;
  const suitsOutput = output.size === BYTE ? output.maxval === plan.maxval : output.size === FLOAT && isCoarse(job);
  return suitsOutput && mayPairRows(job) && rows.mostTaps <= MOST_PAIRED_TAPS && columns.mostTaps <= MOST_COLUMN_TAPS;
}

export class OctWay implements Way {
  readonly lanes: number = OCT_ROWS;
  readonly rowPairing: Pairing = 'oct rows';
  readonly #job: ResizeJob;
  readonly #layout: FastLayout;
  readonly #kernels: TransformingKernels;

  constructor(job: ResizeJob, layout: FastLayout, engine: Engine) {
    // Only a filter with negative weights can overshoot, and its weights are not whole.
    this.#job = job.rows.hasWholeWeights && job.columns.hasWholeWeights ? { ...job, clamps: false } : job;
    this.#layout = layout;
    this.#kernels = transformingKernels(engine);
    putColumnTable(engine, layout.columnTable, job.columns, job.plan.channels * OCT_BYTES, 'oct columns');
  }

  averageRows(lane: number, entry: number): void {
    const { ring, ringRowBytes, means, meanRowSamples } = this.#layout;
    this.#kernels.averageByteRowsToWords(ring, means + lane * meanRowSamples * WORD, ringRowBytes, entry);
  }

  averageColumns(): void {
    const { plan, columns, output } = this.#job;
    const { means, meanRowSamples, sourceColumns, outputColumns, columnTable, quadSetBytes } = this.#layout;
    const gap = output.size === FLOAT ? quadSetBytes : 0;
    const { channels } = plan;
    const { rowsToOcts, averageOctColumns } = this.#kernels;
    rowsToOcts(means, sourceColumns, plan.shape.width * channels, meanRowSamples * WORD);
    averageOctColumns(sourceColumns, outputColumns, columns.length, channels, columnTable, entryBytesOf(columns), gap);
  }

  finish(to: number, plane?: Plane): void {
    const { plan, columns, output } = this.#job;
    const { outputColumns, quadSetBytes } = this.#layout;
    const count = plane ? columns.length : columns.length * plan.channels;
    if (output.size === BYTE) this.#kernels.octsToBytes(outputColumns, to, count, plan.maxval);
    else {
      finishFloats(this.#kernels, this.#job, outputColumns, to, plane);
      finishFloats(this.#kernels, this.#job, outputColumns + quadSetBytes, to + QUAD_ROWS * count * FLOAT, plane);
    }
  }
}
