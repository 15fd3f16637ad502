// The resize for nearly every image. It makes four output rows at a time:
//
//   a ring of source rows -> averageRows, four times -> four rows of floats -> rowsToQuads
//     -> averageColumns -> the output's quads -> quadsTo... -> four finished rows
//
// Rows go first because that pass is the cheaper for each sample, and when shrinking it leaves the other less to do.
// From bytes to bytes it makes eight rows at a time in the same way, with words for floats and octs for quads.

import { reduced } from '../../fractions.js';
import { PAUSE, type Steps } from '../../streams/input-buffer.js';
import { needsPause } from '../../streams/turns.js';
import type { SampleSink } from '../../strips/types.js';
import { BYTE, FLOAT, OCT_BYTES, QUAD_BYTES } from '../../wasm/constants.js';
import type { Engine } from '../../wasm/engine.js';
import { type TransformingKernels, transformingKernels } from '../../wasm/transforming.js';
import { Addresses, type WorkArea } from '../../wasm/work-area.js';
import type { RowSource } from '../types.js';
import { loadRows } from '../working-rows.js';
import { exactFactor, type ResizeJob, type Resizer } from './resizer.js';
import {
  columnTable,
  entryBytesOf,
  MOST_PAIRED_TAPS,
  pairsAreExact,
  type TableLayout,
  TOTAL_FOR_BYTES,
  TOTAL_FOR_OCTS,
  tableFor,
} from './weights.js';

/** About so many bytes of source rows are decoded at a time. They stay in the cache until they are averaged. */
const LOAD_BYTES = 0x40000;
/** About so many bytes of finished rows go to the sink at a time. */
const FINISHED_BYTES = 0x8000;
/** The table for rows is made in bands of about this size, so that memory does not grow with the height. */
const BAND_BYTES = 0x10000;
/** With more taps than this, rounding errors in 32-bit floats could add up to a good part of a 16-bit step. */
const MOST_TAPS_IN_FLOATS = 64;
/** With more than this, the rounding of their weights could add up to a good part of a byte's step. */
const MOST_TAPS_FOR_OCTS = 64;

/** Where everything lies in the work area. */
export interface FastLayout {
  ring: number;
  ringRows: number;
  ringRowBytes: number;
  /** Four rows of floats, which have the source's width, or eight rows of words and room for the sums of the last. */
  means: number;
  meanRowBytes: number;
  /** Octs are as large as quads, and take their place. */
  sourceQuads: number;
  outputQuads: number;
  finished: number;
  /** A multiple of eight. */
  finishedRows: number;
  columnTable: number;
  rowTable: number;
  bandRows: number;
  bytes: number;
}

export function layOutFast({ plan, columns, rows, output }: ResizeJob, start: number): FastLayout {
  const sourceSamples = plan.shape.width * plan.channels;
  const outputSamples = columns.length * plan.channels;
  const ringRowBytes = sourceSamples * plan.size;
  const ringRows = Math.min(plan.shape.height, rows.mostTaps + Math.ceil(LOAD_BYTES / ringRowBytes));
  // Kernels write whole steps of sixteen floats.
  const meanRowBytes = Math.ceil(sourceSamples / 16) * 16 * FLOAT;
  const finishedRows = Math.ceil(Math.min(rows.length, FINISHED_BYTES / (outputSamples * output.size)) / 8) * 8;
  const bandRows = Math.min(rows.length, Math.ceil(BAND_BYTES / entryBytesOf(rows)));
  const addresses = new Addresses(start);
  return {
    ring: addresses.reserve(ringRows * ringRowBytes),
    ringRows,
    ringRowBytes,
    means: addresses.reserve(4.5 * meanRowBytes),
    meanRowBytes,
    sourceQuads: addresses.reserve(sourceSamples * QUAD_BYTES),
    outputQuads: addresses.reserve(outputSamples * QUAD_BYTES),
    finished: addresses.reserve(finishedRows * outputSamples * output.size),
    finishedRows,
    columnTable: addresses.reserve(columns.length * entryBytesOf(columns)),
    rowTable: addresses.reserve(bandRows * entryBytesOf(rows)),
    bandRows,
    bytes: addresses.bytes,
  };
}

/** The kernels weigh colours by alpha only where a vector holds whole pixels. */
export function suitsFast({ plan, weighted }: ResizeJob): boolean {
  if (weighted === 0) return true;
  return plan.channels === weighted + 1 && (weighted === 1 || weighted === 3);
}

/** Words are fine enough for bytes that keep their maxval, unless so many taps share the total that each is coarse. */
function suitsOcts({ plan, columns, output }: ResizeJob): boolean {
  return output.size === BYTE && output.maxval === plan.maxval && columns.mostTaps <= MOST_TAPS_FOR_OCTS;
}

/**
 * The 32-bit float by which means can be multiplied to scale them to the new maxval. It is a little too large, so that
 * halves round up. Undefined if a float is too coarse to round every whole number as `pamdepth` does.
 */
function scalingFactor(maxval: number, newMax: number): number | undefined {
  const { denominator } = reduced(newMax, maxval);
  if (denominator === 1) return Math.fround((newMax / maxval) * (1 + 2 ** -23));
  return newMax * denominator < 2 ** 19 ? Math.fround((newMax / maxval) * (1 + 2 ** -22)) : undefined;
}

export class FastResizer implements Resizer {
  readonly #engine: Engine;
  readonly #job: ResizeJob;
  readonly #layout: FastLayout;
  readonly #kernels: TransformingKernels;
  readonly #rowLayout: TableLayout;
  readonly #usesOcts: boolean;
  readonly #factor: number | undefined;
  /** A power of two whose last bit is just coarse enough to turn a nearly whole mean back into a whole number. */
  readonly #snap: number;
  /** How many source rows have been decoded. */
  #loaded = 0;
  /** The next output row. */
  #row = 0;

  constructor(job: ResizeJob, { engine, start }: WorkArea) {
    const layout = layOutFast(job, start);
    const { plan, rows, weighted, output } = job;
    this.#engine = engine;
    this.#job = job;
    this.#layout = layout;
    this.#kernels = transformingKernels(this.#engine);
    this.#factor = job.hasWildFloats ? undefined : scalingFactor(plan.maxval, output.maxval);
    this.#snap = plan.size === FLOAT ? 0 : 2 ** Math.ceil(Math.log2(plan.maxval) + 1);
    const mayRound = output.size === BYTE && rows.mostTaps <= MOST_PAIRED_TAPS;
    const isPaired = plan.size === BYTE && weighted === 0 && (pairsAreExact(rows, TOTAL_FOR_BYTES) || mayRound);
    const pairedTotal = isPaired ? TOTAL_FOR_BYTES : undefined;
    this.#rowLayout = { stride: layout.ringRowBytes, period: layout.ringRows, pairedTotal };
    this.#usesOcts = isPaired && suitsOcts(job);
    const table = this.#usesOcts
      ? columnTable(job.columns, plan.channels * OCT_BYTES, TOTAL_FOR_OCTS)
      : columnTable(job.columns, plan.channels * QUAD_BYTES);
    this.#engine.bytes.set(table, layout.columnTable);
  }

  *read(source: RowSource, count: number, sink: SampleSink): Steps<void> {
    const { plan, columns, rows, output } = this.#job;
    const { finished, finishedRows } = this.#layout;
    const rowBytes = columns.length * plan.channels * output.size;
    const lanes = this.#usesOcts ? 8 : 4;
    const bytesAStep = lanes * (this.#layout.ringRowBytes + rowBytes);
    for (let left = count; left > 0; left -= finishedRows) {
      const batchRows = Math.min(left, finishedRows);
      for (let index = 0; index < batchRows; index++, this.#row++) {
        while (this.#loaded < rows.end(this.#row)) yield* this.#load(source, rows.first(this.#row));
        const lane = index % lanes;
        if (lane === 0 && needsPause(bytesAStep)) yield PAUSE;
        this.#averageRows(lane);
        if (lane < lanes - 1 && index < batchRows - 1) continue;
        const to = finished + (index - lane) * rowBytes;
        if (this.#usesOcts) this.#finishOcts(to);
        else this.#finishQuads(to);
      }
      sink.feed(this.#engine.bytes, finished, finished + batchRows * rowBytes);
    }
    if (this.#row < rows.length) return;
    // 'nearest' may have no use for the last rows, but a bad sample there must still be found.
    while (this.#loaded < plan.shape.height) yield* this.#load(source, this.#loaded);
  }

  /** Decodes as many rows as fit the ring, up to its end, without overwriting `firstNeeded` or a later row. */
  *#load(source: RowSource, firstNeeded: number): Steps<void> {
    const { plan } = this.#job;
    const { ring, ringRows, ringRowBytes } = this.#layout;
    const place = this.#loaded % ringRows;
    const free = firstNeeded + ringRows - this.#loaded;
    const count = Math.min(free, ringRows - place, plan.shape.height - this.#loaded);
    yield* loadRows(source, plan, count, this.#engine, ring + place * ringRowBytes);
    this.#loaded += count;
  }

  /** The address of the current row's entry. The next band of the table is brought in when it is due. */
  #rowEntry(): number {
    const { rows } = this.#job;
    const { rowTable, bandRows } = this.#layout;
    const index = this.#row % bandRows;
    if (index === 0) {
      const count = Math.min(bandRows, rows.length - this.#row);
      this.#engine.bytes.set(tableFor(rows, this.#rowLayout, this.#row, count), rowTable);
    }
    return rowTable + index * entryBytesOf(rows);
  }

  /** Makes one of the rows of means. */
  #averageRows(lane: number): void {
    const { plan, rows, weighted, hasWildFloats } = this.#job;
    const { ring, means, meanRowBytes } = this.#layout;
    const kernels = this.#kernels;
    const to = means + lane * meanRowBytes;
    const count = plan.shape.width * plan.channels;
    const entry = this.#rowEntry();
    if (this.#usesOcts) kernels.averageByteRowsToWords(ring, means + (lane * meanRowBytes) / 2, count, entry);
    else if (this.#rowLayout.pairedTotal) kernels.averageByteRows(ring, to, count, entry, this.#snap);
    else {
      const needsDoubles = hasWildFloats || rows.mostTaps > MOST_TAPS_IN_FLOATS;
      const average = needsDoubles ? kernels.averageRowsExactly : kernels.averageRows;
      average(ring, to, count, entry, plan.size, weighted);
    }
  }

  /** Takes eight rows of means to finished rows at this address. */
  #finishOcts(to: number): void {
    const { plan, columns } = this.#job;
    const { means, meanRowBytes, sourceQuads, outputQuads, columnTable } = this.#layout;
    const kernels = this.#kernels;
    const { channels } = plan;
    kernels.rowsToOcts(means, sourceQuads, plan.shape.width * channels, meanRowBytes / 2);
    kernels.averageOctColumns(sourceQuads, outputQuads, columns.length, channels, columnTable, entryBytesOf(columns));
    kernels.octsToBytes(outputQuads, to, columns.length * channels, plan.maxval);
  }

  /** The same for four rows of floats. */
  #finishQuads(to: number): void {
    const { plan, columns, weighted, hasWildFloats, output, clamps } = this.#job;
    const { means, meanRowBytes, sourceQuads, outputQuads, columnTable } = this.#layout;
    const kernels = this.#kernels;
    const { channels } = plan;
    const width = columns.length;
    kernels.rowsToQuads(means, sourceQuads, plan.shape.width * channels, meanRowBytes);
    const needsDoubles = hasWildFloats || columns.mostTaps > MOST_TAPS_IN_FLOATS;
    const average = needsDoubles ? kernels.averageColumnsExactly : kernels.averageColumns;
    average(sourceQuads, outputQuads, width, channels, columnTable, entryBytesOf(columns));
    if (weighted > 0) kernels.divideByAlpha(outputQuads, width, weighted, plan.maxval, this.#snap);

    const count = width * channels;
    if (output.size === FLOAT) kernels.quadsToFloats(outputQuads, to, count, plan.maxval, clamps);
    else {
      if (this.#factor === undefined)
        kernels.roundExactly(outputQuads, count, exactFactor(plan, output), output.maxval);
      kernels.quadsToWholeNumbers(outputQuads, to, count, output.size, this.#factor ?? 1, output.maxval);
    }
  }
}
