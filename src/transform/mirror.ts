import type { Routine } from '../streams/input-buffer.js';
import type { Layout, Plan } from '../strips/plan.js';
import type { SampleSink } from '../strips/types.js';
import type { Shape } from '../types.js';
import { transformingKernels } from '../wasm/transforming.js';
import { Addresses, type WorkArea } from '../wasm/work-area.js';
import type { RowSource } from './types.js';
import { loadRows, WorkingRows } from './working-rows.js';

/** Rows are mirrored about so many bytes at a time, which stay in the cache. */
const CHUNK_BYTES = 0x10000;

/** A source's rows with left and right changed, where there is no resize to do that. */
export class MirroredRows extends WorkingRows {
  readonly shape: Shape;
  readonly layout: Layout;
  readonly bottomUp: boolean;
  readonly workingBytes: number;
  protected readonly areaBytes: number;
  readonly #source: RowSource;
  readonly #plan: Plan;
  readonly #chunkRows: number;
  /** Where the mirrored rows begin in the work area. The source's come before them. */
  readonly #mirroredOffset: number;

  /** `plan` gives the source's samples as they are stored. */
  constructor(source: RowSource, plan: Plan) {
    super();
    const rowBytes = source.shape.width * plan.channels * plan.size;
    this.shape = source.shape;
    this.layout = { size: plan.size, checked: true };
    this.bottomUp = source.bottomUp;
    this.workingBytes = rowBytes * 2;
    this.#source = source;
    this.#plan = plan;
    this.#chunkRows = Math.ceil(CHUNK_BYTES / rowBytes);
    const offsets = new Addresses(0);
    offsets.reserve(this.#chunkRows * rowBytes);
    this.#mirroredOffset = offsets.reserve(this.#chunkRows * rowBytes);
    this.areaBytes = offsets.bytes;
  }

  protected *make({ engine, start }: WorkArea, count: number, sink: SampleSink): Routine<void> {
    const { width, channels } = this.shape;
    const pixelBytes = channels * this.layout.size;
    const mirrored = start + this.#mirroredOffset;
    for (let left = count; left > 0; left -= this.#chunkRows) {
      const rows = Math.min(left, this.#chunkRows);
      yield* loadRows(this.#source, this.#plan, rows, engine, start);
      transformingKernels(engine).mirrorRows(start, mirrored, width, rows, pixelBytes);
      sink.feed(engine.bytes, mirrored, mirrored + rows * width * pixelBytes);
    }
  }
}
