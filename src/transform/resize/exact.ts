// The resize for what the fast one cannot serve: ratios so extreme that the rows under one output row would not fit in
// memory, floats with alpha, whose products need doubles, and alpha in a pixel that is neither gray nor RGB.
//
// It decodes a chunk of source rows at a time, and adds them to a running sum for each output row that they lie under.

import { type TransformingKernels, transformingKernels } from '../../generated/transforming.js';
import { PAUSE, type Routine } from '../../streams/input-buffer.js';
import { needsPause } from '../../streams/turns.js';
import type { SampleSink } from '../../strips/types.js';
import { BYTE, DOUBLE, FLOAT, TABLE } from '../../wasm/constants.js';
import type { Engine } from '../../wasm/engine.js';
import { Addresses, type WorkArea } from '../../wasm/work-area.js';
import type { RowSource } from '../types.js';
import { exactFactor, loadRows, type ResizeJob } from './resizer.js';
import { entryBytesOf, hasShortWeights, putColumnTable } from './weights.js';

/** Source rows are decoded this many bytes at a time, which stay in the cache until they are summed. */
const CHUNK_BYTES = 0x40000;
/** The most rows whose weighted bytes can be added without overflowing 32 bits, less those that may be kept. */
const MOST_CHUNK_ROWS = 252;

/** The weighted sum of the source rows so far, for one output row. */
interface Sum {
  address: number;
  totalWeight: number;
  /** The first source row that it lacks, once it has any. */
  next: number | undefined;
}

/** Where everything lies in the work area. */
export interface ExactLayout {
  /**
   * When shrinking, a source row lies under so many output rows at most, and each needs a sum. When enlarging, an output
   * row lies over so many source rows at most, so all but one of them are kept from chunk to chunk, and one sum will do.
   */
  sums: number[];
  means: number;
  finished: number;
  columnTable: number;
  /** The rows that are kept, and then the chunk. */
  rows: number;
  rowBytes: number;
  chunkRows: number;
  bytes: number;
}

export function layOutExact({ plan, columns, rows, output, maxBytes }: ResizeJob, start: number): ExactLayout {
  const sourceSamples = plan.shape.width * plan.channels;
  const outputSamples = columns.length * plan.channels;
  const rowBytes = sourceSamples * plan.size;
  const chunkBytes = Math.min(CHUNK_BYTES, maxBytes / 8);
  const chunkRows = Math.max(1, Math.min(MOST_CHUNK_ROWS, Math.floor(chunkBytes / rowBytes)));
  const addresses = new Addresses(start);
  const sums: number[] = [];
  while (sums.length < rows.overlap) sums.push(addresses.reserve(sourceSamples * DOUBLE));
  return {
    sums,
    means: addresses.reserve(outputSamples * DOUBLE),
    finished: addresses.reserve(outputSamples * output.size),
    columnTable: addresses.reserve(columns.length * entryBytesOf(columns)),
    // `addByteRows` may read one row more, with weight 0.
    rows: addresses.reserve((rows.overlap + chunkRows) * rowBytes),
    rowBytes,
    chunkRows,
    bytes: addresses.bytes,
  };
}

export class ExactResizer {
  readonly #engine: Engine;
  readonly #job: ResizeJob;
  readonly #layout: ExactLayout;
  readonly #kernels: TransformingKernels;
  /** Output row n has the sum at n modulo their number. */
  readonly #sums: Sum[];
  /** The source rows that are in the work area: the first, and the one past the last. */
  #first = 0;
  #end = 0;
  /** The next output row. */
  #row = 0;

  constructor(job: ResizeJob, { engine, start }: WorkArea) {
    const layout = layOutExact(job, start);
    this.#engine = engine;
    this.#job = job;
    this.#layout = layout;
    this.#kernels = transformingKernels(this.#engine);
    this.#sums = layout.sums.map((address) => ({ address, totalWeight: 0, next: undefined }));
    putColumnTable(engine, layout.columnTable, job.columns, job.plan.channels * DOUBLE);
  }

  *read(source: RowSource, count: number, sink: SampleSink): Routine<void> {
    const { plan, rows, columns } = this.#job;
    for (const stop = this.#row + count; this.#row < stop; this.#row++) {
      while (this.#end < rows.end(this.#row)) yield* this.#loadChunk(source);
      if (needsPause(this.#layout.rowBytes + columns.length * plan.channels * DOUBLE)) yield PAUSE;
      this.#addRows(this.#row, this.#end);
      this.#finishRow(sink);
    }
    if (this.#row < rows.length) return;
    // 'nearest' may have no use for the last rows, but a bad sample there must still be found.
    while (this.#end < plan.shape.height) yield* this.#loadChunk(source);
  }

  /** Adds the rows that are about to go to every sum that needs them, and decodes the next chunk after those that stay. */
  *#loadChunk(source: RowSource): Routine<void> {
    const { plan, rows } = this.#job;
    const { rows: address, rowBytes, chunkRows } = this.#layout;
    const firstKept = Math.max(this.#first, this.#end - (rows.overlap - 1));
    const lastRow = Math.min(rows.length, this.#row + rows.overlap);
    for (let row = this.#row; row < lastRow; row++) this.#addRows(row, firstKept);

    const keptBytes = (this.#end - firstKept) * rowBytes;
    const keptAt = address + (firstKept - this.#first) * rowBytes;
    this.#engine.bytes.copyWithin(address, keptAt, keptAt + keptBytes);
    this.#first = firstKept;
    const count = Math.min(chunkRows, plan.shape.height - this.#end);
    yield* loadRows(source, plan, count, this.#engine, address + keptBytes);
    this.#end += count;
  }

  /** Adds to an output row's sum what it lacks of the source rows before `limit`. */
  #addRows(row: number, limit: number): void {
    const { plan, rows, isMarked } = this.#job;
    const weighted = isMarked ? 0 : this.#job.weighted;
    const { rowBytes } = this.#layout;
    const { buffer } = this.#engine;
    const sum = this.#sums[row % this.#sums.length];
    const first = sum.next ?? rows.first(row);
    const end = Math.min(rows.end(row), limit);
    if (first >= end) return;

    const count = rowBytes / plan.size;
    // For floats, the one start that leaves a lone -0 as it is.
    if (sum.next === undefined) new Float64Array(buffer, sum.address, count).fill(plan.size === FLOAT ? -0 : 0);
    const address = this.#layout.rows + (first - this.#first) * rowBytes;
    const weights: number[] = [];
    for (let source = first; source < end; source++) weights.push(rows.weight(row, source));
    if (plan.size === BYTE && weighted === 0 && hasShortWeights(rows)) {
      new Int16Array(buffer, TABLE, weights.length + 1).set([...weights, 0]);
      this.#kernels.addByteRows(address, sum.address, count, weights.length);
    } else {
      for (const [index, weight] of weights.entries()) {
        // Even with no weight, a NaN there would spoil the pixel.
        if (weight === 0) continue;
        const row = address + index * rowBytes;
        this.#kernels.addRow(row, sum.address, count, plan.size, weight, plan.channels, weighted);
      }
    }
    for (const weight of weights) sum.totalWeight += weight;
    sum.next = end;
  }

  #finishRow(sink: SampleSink): void {
    const { plan, columns, weighted, output, clamps } = this.#job;
    const { means, finished, columnTable } = this.#layout;
    const { channels } = plan;
    const sum = this.#sums[this.#row % this.#sums.length];
    const count = columns.length * channels;
    const factor = exactFactor(plan, output);
    const { sumColumns, finishRow } = this.#kernels;
    sumColumns(sum.address, means, columns.length, channels, columnTable, entryBytesOf(columns), 1 / sum.totalWeight);
    finishRow(means, finished, count, output.size, factor, output.maxval, clamps, channels, weighted);
    sum.totalWeight = 0;
    sum.next = undefined;
    sink.feed(this.#engine.bytes, finished, finished + count * output.size);
  }
}
