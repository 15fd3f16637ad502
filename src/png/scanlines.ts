import { bytesOf } from '../arrays.js';
import { decodingKernels } from '../generated/decoding.js';
import { type PngKernels, pngKernels } from '../generated/png.js';
import { decodePlan } from '../strips/decode-plan.js';
import { refuseImage, watchFloats } from '../strips/floats.js';
import { formatOfMaxval, type Plan } from '../strips/plan.js';
import { arraySink } from '../strips/sample-sinks.js';
import { type RowChunks, rowBytesOf } from '../transform/row-chunks.js';
import type { Samples } from '../types.js';
import { WORD } from '../wasm/constants.js';
import { Addresses, WorkArea } from '../wasm/work-area.js';
import type { PngFormat } from './pixel-format.js';

/** Holds one chunk of rows at a time as PNG has them, and filters them. */
export class Scanlines {
  /** How many rows it holds. */
  count = 0;
  readonly rowBytes: number;
  readonly #rows: RowChunks;
  readonly #format: PngFormat;
  readonly #plan: Plan;
  readonly #area: WorkArea;
  readonly #kernels: PngKernels;
  /** Addresses. The row above the chunk lies before `#lines`; `#spare` has scaled samples, and later filtered rows. */
  readonly #lines: number;
  readonly #spare: number;

  constructor(rows: RowChunks, format: PngFormat) {
    const { shape, size, chunkRows, scale, onExcess } = rows;
    const { color, channels, bits } = format;
    this.rowBytes = Math.ceil((shape.width * channels * bits) / 8);
    this.#rows = rows;
    this.#format = format;
    const layout = { size, checked: !onExcess };
    this.#plan = decodePlan(shape, layout, formatOfMaxval(2 ** bits - 1), { color, planar: false });
    watchFloats(this.#plan, { scale, refuse: refuseImage });
    const linesBytes = (chunkRows + 1) * this.rowBytes;
    const spareBytes = chunkRows * (shape.width * channels * this.#plan.size + 1);
    const offsets = new Addresses(0);
    offsets.reserve(linesBytes);
    const spareOffset = offsets.reserve(spareBytes);
    this.#area = new WorkArea(offsets.bytes);
    const { engine, start } = this.#area;
    this.#lines = start + this.rowBytes;
    this.#spare = start + spareOffset;
    this.#kernels = pngKernels(engine);
    engine.bytes.fill(0, start, this.#lines);
  }

  load(samples: Samples): void {
    const { engine } = this.#area;
    const lines = this.#lines;
    const spare = this.#spare;
    const { bits, channels } = this.#format;
    const { width } = this.#plan.shape;
    const end = lines + this.count * this.rowBytes;
    engine.bytes.copyWithin(this.#area.start, end - this.rowBytes, end);
    this.count = samples.byteLength / rowBytesOf(this.#rows);
    const length = this.count * width * channels;
    const data = new Uint8Array(engine.buffer, bits === 8 ? lines : spare, length * this.#plan.size);
    const sink = arraySink(engine, this.#plan, this.count, { data });
    sink.onExcess = this.#rows.onExcess;
    sink.feed(bytesOf(samples), 0, samples.byteLength);
    if (bits < 8) this.#kernels.packGray(spare, lines, width, this.count, bits);
    // Swapping bytes is its own inverse, so the decoder's kernel does it.
    else if (bits > 8) decodingKernels(engine).scale(spare, lines, length, WORD, WORD, true, 65535, 65535);
  }

  /** Some of the chunk's rows, filtered. The next call overwrites the array. */
  filtered(filter: number, first: number, count: number): Uint8Array {
    const pixelBytes = Math.ceil((this.#format.channels * this.#format.bits) / 8);
    const from = this.#lines + first * this.rowBytes;
    this.#kernels.filterRows(from, this.#spare, this.rowBytes, count, pixelBytes, filter);
    return new Uint8Array(this.#area.engine.buffer, this.#spare, count * (this.rowBytes + 1));
  }

  /** Carries Adler-32 on over what `filtered` gave. */
  checksum(filtered: Uint8Array, before: number): number {
    return this.#kernels.adler32(filtered.byteOffset, filtered.length, before);
  }

  close(): void {
    this.#area.close();
  }
}
