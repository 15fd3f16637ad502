import { arrayOfSize, bytesOf, repeatFirstPixel } from '../arrays.js';
import { colorChannels } from '../header/tuple-type.js';
import { PAUSE, type Routine } from '../streams/input-buffer.js';
import { needsPause } from '../streams/turns.js';
import { addColor } from '../strips/color-stages.js';
import type { Layout, Plan } from '../strips/plan.js';
import { arraySink } from '../strips/sample-sinks.js';
import type { SampleSink } from '../strips/types.js';
import type { Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import { engineFor } from '../wasm/engine.js';
import type { Region } from './public-types.js';
import type { RowSource } from './types.js';

/** Rows are padded about so many bytes at a time. */
const CHUNK_BYTES = 0x8000;

interface Chunks {
  /** Rows of nothing but padding. */
  blank: Uint8Array;
  /** The picture's rows, and the same between their padding. */
  picture: Uint8Array;
  padded: Uint8Array;
}

/** A source's rows on a larger canvas, for `fit: 'contain'`. */
export class PaddedRows implements RowSource {
  readonly shape: Shape;
  readonly layout: Layout;
  readonly bottomUp: boolean;
  /** What it needs for one row. A chunk's size is bounded, and is not counted. */
  readonly workingBytes: number;
  readonly #source: RowSource;
  readonly #plan: Plan;
  readonly #background: number[];
  readonly #left: number;
  /** The first row of the picture, in the order that rows come. */
  readonly #first: number;
  readonly #rowBytes: number;
  readonly #chunkRows: number;
  #chunks: Chunks | undefined;
  #row = 0;

  /** `plan` gives the picture's samples. Channels for which `background` has no level are padded with zeros. */
  constructor(source: RowSource, plan: Plan, { left, top, width, height }: Region, background: number[] = []) {
    if (background.length > colorChannels(plan)) addColor(plan, 'rgb', 0);
    const { size, channels, maxval, tupleType } = plan;
    this.shape = { width, height, channels, maxval, tupleType };
    this.layout = { size, checked: true };
    this.bottomUp = source.bottomUp;
    this.#source = source;
    this.#plan = plan;
    this.#background = background;
    this.#left = left;
    this.#first = source.bottomUp ? height - top - source.shape.height : top;
    this.#rowBytes = width * channels * size;
    this.#chunkRows = Math.min(height, Math.ceil(CHUNK_BYTES / this.#rowBytes));
    this.workingBytes = this.#rowBytes * 3;
  }

  *read(count: number, sink: SampleSink): Routine<void> {
    this.#chunks ??= this.#makeChunks();
    const stop = this.#row + count;
    const end = this.#first + this.#source.shape.height;
    while (this.#row < stop) {
      const isPicture = this.#row >= this.#first && this.#row < end;
      // A chunk is all picture or all padding.
      let limit = isPicture ? end : stop;
      if (this.#row < this.#first) limit = this.#first;
      const rows = Math.min(this.#chunkRows, limit - this.#row, stop - this.#row);
      if (needsPause(rows * this.#rowBytes)) yield PAUSE;
      if (isPicture) yield* this.#padPicture(rows, this.#chunks);
      sink.feed(isPicture ? this.#chunks.padded : this.#chunks.blank, 0, rows * this.#rowBytes);
      this.#row += rows;
    }
  }

  #makeChunks(): Chunks {
    const { size, channels, maxval } = this.#plan;
    const samples = new (arrayOfSize(size))((this.#chunkRows * this.#rowBytes) / size);
    const toWhole = (level: number): number => Math.round(Math.min(Math.max(level, 0), 1) * maxval);
    samples.set(size === FLOAT ? this.#background : this.#background.map(toWhole));
    repeatFirstPixel(samples, 0, samples.length, channels);
    const blank = bytesOf(samples);
    return { blank, picture: new Uint8Array(blank.length), padded: blank.slice() };
  }

  *#padPicture(rows: number, { picture, padded }: Chunks): Routine<void> {
    const source = this.#source;
    const plan = this.#plan;
    const pixelBytes = plan.channels * plan.size;
    const length = source.shape.width * pixelBytes;
    yield* source.read(rows, arraySink(source.engine ?? engineFor(), plan, rows, { data: picture }));
    for (let row = 0; row < rows; row++) {
      padded.set(picture.subarray(row * length, (row + 1) * length), row * this.#rowBytes + this.#left * pixelBytes);
    }
  }
}
