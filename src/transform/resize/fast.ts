// The resize for nearly every image. It keeps a ring of source rows, and makes several output rows at a time, in the way of
// quads.ts or of octs.ts. Rows are averaged first, because that pass is the cheaper for each sample, and when shrinking it
// leaves the other less to do.

import { PAUSE, type Routine } from '../../streams/input-buffer.js';
import { needsPause } from '../../streams/turns.js';
import type { SampleSink } from '../../strips/types.js';
import type { Engine } from '../../wasm/engine.js';
import type { WorkArea } from '../../wasm/work-area.js';
import type { RowSource } from '../types.js';
import { type FastLayout, layOutFast, type Way } from './fast-layout.js';
import { OctWay, suitsOcts } from './octs.js';
import { QuadWay } from './quads.js';
import { loadRows, type ResizeJob } from './resizer.js';
import { entryBytesOf, putTable } from './weights.js';

/** The kernels weigh colours by alpha only where a vector holds whole pixels. */
export function suitsFast({ plan, weighted }: ResizeJob): boolean {
  if (weighted === 0) return true;
  return plan.channels === weighted + 1 && (weighted === 1 || weighted === 3);
}

export class FastResizer {
  readonly #engine: Engine;
  readonly #job: ResizeJob;
  readonly #layout: FastLayout;
  readonly #way: Way;
  /** How many source rows have been decoded. */
  #loaded = 0;
  /** The next output row. */
  #row = 0;

  constructor(job: ResizeJob, { engine, start }: WorkArea) {
    const layout = layOutFast(job, start);
    this.#engine = engine;
    this.#job = job;
    this.#layout = layout;
    this.#way = suitsOcts(job) ? new OctWay(job, layout, engine) : new QuadWay(job, layout, engine);
  }

  *read(source: RowSource, count: number, sink: SampleSink): Routine<void> {
    const { plan, columns, rows, output } = this.#job;
    const { finished, finishedRows, planeBytes } = this.#layout;
    const way = this.#way;
    const { lanes } = way;
    const { planeSink } = sink;
    const planes = planeSink?.planes ?? [undefined];
    const rowBytes = columns.length * (planeSink ? 1 : plan.channels) * output.size;
    const bytesAStep = lanes * (this.#layout.ringRowBytes + rowBytes);
    for (let left = count; left > 0; left -= finishedRows) {
      const batchRows = Math.min(left, finishedRows);
      for (let index = 0; index < batchRows; index++, this.#row++) {
        while (this.#loaded < rows.end(this.#row)) yield* this.#load(source, rows.first(this.#row));
        const lane = index % lanes;
        if (lane === 0 && needsPause(bytesAStep)) yield PAUSE;
        way.averageRows(lane, this.#rowEntry());
        if (lane < lanes - 1 && index < batchRows - 1) continue;
        way.averageColumns();
        const to = finished + (index - lane) * rowBytes;
        for (let plane = 0; plane < planes.length; plane++) way.finish(to + plane * planeBytes, planes[plane]);
      }
      if (planeSink) planeSink.put(finished, planeBytes, batchRows * rowBytes);
      else sink.feed(this.#engine.bytes, finished, finished + batchRows * rowBytes);
    }
    if (this.#row < rows.length) return;
    // 'nearest' may have no use for the last rows, but a bad sample there must still be found.
    while (this.#loaded < plan.shape.height) yield* this.#load(source, this.#loaded);
  }

  /** Decodes as many rows as fit the ring, up to its end, without overwriting `firstNeeded` or a later row. */
  *#load(source: RowSource, firstNeeded: number): Routine<void> {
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
    const { rowTable, bandRows, ringRows, ringRowBytes } = this.#layout;
    const index = this.#row % bandRows;
    if (index === 0) {
      const count = Math.min(bandRows, rows.length - this.#row);
      const layout = { stride: ringRowBytes, period: ringRows, pairing: this.#way.rowPairing };
      putTable(this.#engine, rowTable, rows, layout, this.#row, count);
    }
    return rowTable + index * entryBytesOf(rows);
  }
}
