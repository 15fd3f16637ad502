import { alphaChannel, scaledTupleType, withGrays } from '../../header/tuple-type.js';
import type { Routine } from '../../streams/input-buffer.js';
import type { Layout } from '../../strips/plan.js';
import type { SampleSink } from '../../strips/types.js';
import type { Shape } from '../../types.js';
import type { Engine } from '../../wasm/engine.js';
import { WorkArea } from '../../wasm/work-area.js';
import type { Fitting } from '../geometry.js';
import type { RowSource } from '../types.js';
import { ExactResizer, layOutExact } from './exact.js';
import { FastResizer, suitsFast } from './fast.js';
import { layOutFast } from './fast-layout.js';
import { Axis, mixesPixels } from './filters.js';
import type { ResizeJob } from './resizer.js';

/** A ring of this many rows is "a few", however wide they are. */
const FEW_ROWS = 16;
/** With more rows than that, the fast way may take this much. */
const MOST_RING_BYTES = 0x800000;
const MOST_FAST_BYTES = 2 ** 30;

export interface ResizeRequest extends Omit<ResizeJob, 'columns' | 'rows' | 'weighted'> {
  fitting: Fitting;
  /** Products with alpha need more than the 24 bits of a float. */
  needsExactAlpha: boolean;
}

/** A source's rows at another size. Making it allocates nothing: it only chooses between the fast and the exact way. */
export class ResizedRows implements RowSource {
  readonly shape: Shape;
  readonly layout: Layout;
  readonly bottomUp: boolean;
  /** What counts toward `maxBytes`. */
  readonly workingBytes: number;
  readonly #areaBytes: number;
  readonly #source: RowSource;
  readonly #job: ResizeJob;
  readonly #isFast: boolean;
  /** It is taken when it is first needed, and freed by `close`. */
  #area: WorkArea | undefined;
  #resizer: FastResizer | ExactResizer | undefined;

  constructor(source: RowSource, request: ResizeRequest) {
    const { fitting, needsExactAlpha, ...given } = request;
    const { plan, output, maxBytes } = given;
    const { filter, columns, rows } = fitting;
    const { channels } = plan;
    const onlyPicks = !mixesPixels(filter);
    const ownType = plan.changesChannels ? plan.tupleType : source.shape.tupleType;
    const tupleType = onlyPicks ? scaledTupleType(ownType, output.maxval, output.size) : withGrays(ownType);
    this.shape = { width: columns.length, height: rows.length, channels, maxval: output.maxval, tupleType };
    this.layout = { size: output.size, checked: true };
    this.bottomUp = source.bottomUp;
    this.#source = source;

    const job: ResizeJob = {
      ...given,
      columns: new Axis(filter, columns, fitting.mirror ? 'mirror' : undefined),
      rows: new Axis(filter, rows, source.bottomUp ? 'bottom-up' : undefined),
      weighted: onlyPicks ? 0 : (alphaChannel(plan) ?? 0),
    };
    const fastBytes = layOutFast(job, 0).bytes;
    const exact = layOutExact(job, 0);
    const mostFastBytes = Math.min(maxBytes / 4, job.rows.mostTaps <= FEW_ROWS ? MOST_FAST_BYTES : MOST_RING_BYTES);
    const needsDoubles = needsExactAlpha && job.weighted > 0;
    this.#job = job;
    this.#isFast = !needsDoubles && suitsFast(job) && fastBytes <= mostFastBytes;
    this.#areaBytes = this.#isFast ? fastBytes : exact.bytes;
    // What only buys speed must not get an image refused. It is a small share of the limit, and is not counted.
    const leastBytes = exact.bytes - (exact.chunkRows - 1) * exact.rowBytes;
    this.workingBytes = this.#isFast && fastBytes > MOST_RING_BYTES ? fastBytes : leastBytes;
  }

  get engine(): Engine {
    return this.#openArea().engine;
  }

  read(count: number, sink: SampleSink): Routine<void> {
    this.#resizer ??= new (this.#isFast ? FastResizer : ExactResizer)(this.#job, this.#openArea());
    return this.#resizer.read(this.#source, count, sink);
  }

  close(): void {
    this.#area?.close();
  }

  #openArea(): WorkArea {
    this.#area ??= new WorkArea(this.#areaBytes);
    return this.#area;
  }
}
