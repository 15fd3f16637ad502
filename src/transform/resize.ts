import { alphaChannel, scaledTupleType, withGrays } from '../header/tuple-type.js';
import type { Steps } from '../streams/input-buffer.js';
import type { Layout, Plan, SampleFormat } from '../strips/plan.js';
import { arraySink } from '../strips/sample-sinks.js';
import type { SampleSink } from '../strips/types.js';
import type { Shape } from '../types.js';
import { BYTE, FLOAT, SCRATCH_BYTES, SLACK, TABLE } from '../wasm/constants.js';
import type { Engine } from '../wasm/engine.js';
import { transformingKernels } from '../wasm/transforming.js';
import { type Axis, axisOf, type Fitting } from './geometry.js';
import { returnRoom, takeRoom } from './room.js';
import type { RowSource } from './types.js';

const DOUBLE = 8;
/** ImageSource rows are decoded this many bytes at a time, which stay in cache until they are summed. */
const CHUNK_BYTES = 0x40000;
/** So many bytes, each with a 15-bit weight, still fit a 32-bit sum. */
const MOST_CHUNK_ROWS = 254;

/** The weighted sum of the source rows so far, for one output row. */
interface Sum {
  address: number;
  total: number;
  /** The first source row that it lacks. */
  next: number;
}

/**
 * Rows first, then columns, so that the costlier pass sees only the output's rows. Whatever the ratio, it keeps a chunk
 * of source rows and two sums: a source row weighs on two output rows at most, unless it is the last of its chunk, and
 * that one is kept.
 */
export class ResizedRows implements RowSource {
  readonly shape: Shape;
  readonly layout: Layout;
  readonly bottomUp: boolean;
  /** What it needs beside the chunk, whose size is bounded. */
  readonly workingBytes: number;
  /** It may be exchanged for the same rows from elsewhere, until the first read. */
  source: RowSource;
  readonly #plan: Plan;
  readonly #fitting: Fitting;
  readonly #vertical: Axis;
  readonly #alpha: number;
  readonly #rowBytes: number;
  readonly #chunkRows: number;
  /** Addresses in the room. */
  readonly #sums: Sum[];
  readonly #means: number;
  readonly #finished: number;
  readonly #table: number;
  readonly #chunk: number;
  #room: Engine | undefined;
  /** The source rows in the chunk, and the next output row. */
  #first = 0;
  #end = 0;
  #row = 0;

  /** `plan` decodes the source's rows. The results are samples of `size` out of `maxval`. */
  constructor(source: RowSource, plan: Plan, fitting: Fitting, { size, maxval }: SampleFormat) {
    const { width, height, filter, region } = fitting;
    const { channels, tupleType } = source.shape;
    const newType = filter === 'nearest' ? scaledTupleType(tupleType, maxval, size) : withGrays(tupleType);
    this.shape = { width, height, channels, maxval, tupleType: newType };
    this.layout = { size, checked: true };
    this.bottomUp = source.bottomUp;
    this.source = source;
    this.#plan = plan;
    this.#fitting = fitting;
    this.#vertical = axisOf(filter, region.height, height, source.bottomUp);
    this.#alpha = filter === 'nearest' ? 0 : (alphaChannel(source.shape) ?? 0);
    this.#rowBytes = region.width * channels * plan.size;
    this.#chunkRows = Math.max(1, Math.min(MOST_CHUNK_ROWS, Math.floor(CHUNK_BYTES / this.#rowBytes)));

    let end = SCRATCH_BYTES;
    const reserve = (doubles: number): number => {
      end += doubles * DOUBLE + SLACK;
      return end - doubles * DOUBLE - SLACK;
    };
    this.#sums = [0, 1].map(() => ({ address: reserve(region.width * channels), total: 0, next: 0 }));
    this.#means = reserve(width * channels);
    this.#finished = reserve(Math.ceil((width * channels * size) / DOUBLE));
    this.#table = reserve(region.width * 2 + width * 5);
    this.#chunk = end;
    // A kept row, a new one, and one that a kernel reads with weight 0.
    this.workingBytes = end - SCRATCH_BYTES + this.#rowBytes * 3;
  }

  *read(count: number, sink: SampleSink): Steps<void> {
    this.#room ??= this.#open();
    const room = this.#room;
    const { sumColumns, finishRow } = transformingKernels(room);
    const { width, height, channels, maxval } = this.shape;
    const { size } = this.layout;
    // For whole numbers a shade more, so that a half rounds up however it was summed.
    const factor = (maxval / this.#plan.maxval) * (size === FLOAT ? 1 : 1 + 2 ** -44);
    for (const stop = this.#row + count; this.#row < stop; this.#row++) {
      const row = this.#row;
      while (!this.#add(room, row, this.#end)) {
        if (row + 1 < height) this.#add(room, row + 1, this.#end - 1);
        yield* this.#loadChunk(room);
      }
      const sum = this.#sums[row % 2];
      sumColumns(sum.address, this.#means, width, channels, this.#table, 1 / sum.total);
      finishRow(this.#means, this.#finished, width * channels, size, factor, maxval, channels, this.#alpha);
      sum.total = sum.next = 0;
      sink.feed(room.bytes, this.#finished, this.#finished + width * channels * size);
    }
    if (count && this.#row === height) returnRoom(room);
  }

  #open(): Engine {
    const room = takeRoom(this.workingBytes + CHUNK_BYTES);
    const { filter, region, width } = this.#fitting;
    const horizontal = axisOf(filter, region.width, width);
    const table = new Float64Array(room.buffer, this.#table, (this.#chunk - this.#table) / DOUBLE);
    for (let index = 0, at = 0; index < width; index++) {
      const [first, end] = horizontal.span(index);
      const head = at;
      let total = 0;
      at += 3;
      for (let source = first; source < end; source++) total += table[at++] = horizontal.weight(index, source);
      table.set([first, total, end - first], head);
    }
    return room;
  }

  /** Decodes the next source rows, after the last one so far. */
  *#loadChunk(room: Engine): Steps<void> {
    const rowBytes = this.#rowBytes;
    const last = this.#chunk + (this.#end - 1 - this.#first) * rowBytes;
    const count = Math.min(this.#chunkRows, this.#fitting.region.height - this.#end);
    if (this.#end) room.bytes.copyWithin(this.#chunk, last, last + rowBytes);
    const data = new Uint8Array(room.buffer, this.#chunk + rowBytes, count * rowBytes);
    yield* this.source.read(count, arraySink(room, this.#plan, count, { data }));
    this.#first = this.#end - 1;
    this.#end += count;
  }

  /** Adds what an output row lacks of the chunk's rows before `limit`. True once it has all that it needs. */
  #add(room: Engine, row: number, limit: number): boolean {
    const { addByteRows, addRow } = transformingKernels(room);
    const [sum, vertical, { size, channels }] = [this.#sums[row % 2], this.#vertical, this.#plan];
    const [first, end] = vertical.span(row);
    const [from, to] = [Math.max(first, sum.next), Math.min(end, limit)];
    if (from >= to) return from >= end;

    const count = this.#rowBytes / size;
    const address = this.#chunk + (from - this.#first) * this.#rowBytes;
    const weights: number[] = [];
    for (let source = from; source < to; source++) weights.push(vertical.weight(row, source));
    // The one start that leaves a lone -0 as it is.
    if (!sum.total && size === FLOAT) new Float64Array(room.buffer, sum.address, count).fill(-0);
    else if (!sum.total) room.bytes.fill(0, sum.address, sum.address + count * DOUBLE);
    if (size === BYTE && !this.#alpha && weights.every((weight) => weight < 0x8000)) {
      new Int16Array(room.buffer, TABLE, weights.length + 1).set([...weights, 0]);
      addByteRows(address, sum.address, count, weights.length);
    } else {
      for (const [index, weight] of weights.entries()) {
        addRow(address + index * this.#rowBytes, sum.address, count, size, weight, channels, this.#alpha);
      }
    }
    for (const weight of weights) sum.total += weight;
    sum.next = to;
    return to === end;
  }
}
