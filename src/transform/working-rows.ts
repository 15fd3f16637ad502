import type { Routine } from '../streams/input-buffer.js';
import type { Layout, Plan } from '../strips/plan.js';
import { arraySink } from '../strips/sample-sinks.js';
import type { SampleSink } from '../strips/types.js';
import type { Shape } from '../types.js';
import type { Engine } from '../wasm/engine.js';
import { WorkArea } from '../wasm/work-area.js';
import type { RowSource } from './types.js';

/** Rows that are made in a work area. It is taken when it is first needed, and freed by `close`. */
export abstract class WorkingRows implements RowSource {
  abstract readonly shape: Shape;
  abstract readonly layout: Layout;
  abstract readonly bottomUp: boolean;
  /** What counts toward `maxBytes`. */
  abstract readonly workingBytes: number;
  protected abstract readonly areaBytes: number;
  #area: WorkArea | undefined;

  get engine(): Engine {
    return this.#openArea().engine;
  }

  read(count: number, sink: SampleSink): Routine<void> {
    return this.make(this.#openArea(), count, sink);
  }

  close(): void {
    this.#area?.close();
  }

  /** Feeds the next rows to the sink. */
  protected abstract make(area: WorkArea, count: number, sink: SampleSink): Routine<void>;

  #openArea(): WorkArea {
    this.#area ??= new WorkArea(this.areaBytes);
    return this.#area;
  }
}

/** Decodes the source's next rows to an address in a work area. */
export function loadRows(source: RowSource, plan: Plan, count: number, engine: Engine, address: number): Routine<void> {
  const data = engine.bytes.subarray(address, address + count * plan.shape.width * plan.channels * plan.size);
  return source.read(count, arraySink(engine, plan, count, { data }));
}
