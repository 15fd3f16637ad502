import { alphaChannel, scaledTupleType, withGrays } from '../../header/tuple-type.js';
import type { Steps } from '../../streams/input-buffer.js';
import { type Layout, type Plan, type SampleFormat, storedFormat } from '../../strips/plan.js';
import type { SampleSink } from '../../strips/types.js';
import type { Shape } from '../../types.js';
import { FLOAT, SCRATCH_BYTES } from '../../wasm/constants.js';
import type { Engine } from '../../wasm/engine.js';
import { SHARED_WORK_BYTES } from '../../wasm/work-area.js';
import type { Fitting } from '../geometry.js';
import type { RowSource } from '../types.js';
import { type ExactLayout, ExactResizer, layOutExact } from './exact.js';
import { type FastLayout, FastResizer, layOutFast, suitsFast } from './fast.js';
import { axisOf } from './filters.js';
import type { Resizer, ResizeTerms } from './resizer.js';

/** A ring of this many rows is "a few", however wide they are. */
const FEW_ROWS = 16;

export interface ResizeOrder {
  fitting: Fitting;
  /** Turns the source's rows into the samples that are averaged. */
  plan: Plan;
  output: SampleFormat;
  /** The plan keeps samples within 0 to 1. */
  isRanged: boolean;
  /** Products with alpha need more than the 24 bits of a float. */
  needsExactAlpha: boolean;
  maxBytes: number;
}

/** A source's rows at another size. Making it allocates nothing: it only chooses between the fast and the exact way. */
export class ResizedRows implements RowSource {
  readonly shape: Shape;
  readonly layout: Layout;
  readonly bottomUp: boolean;
  /** What counts toward `maxBytes`. */
  readonly workingBytes: number;
  readonly #source: RowSource;
  readonly #terms: ResizeTerms;
  readonly #memory: FastLayout | ExactLayout;
  #resizer: Resizer | undefined;

  constructor(source: RowSource, { fitting, plan, output, isRanged, needsExactAlpha, maxBytes }: ResizeOrder) {
    const { filter, columns, rows } = fitting;
    const { channels } = plan;
    const isNearest = filter === 'nearest';
    const ownType = plan.changesChannels ? plan.tupleType : source.shape.tupleType;
    const tupleType = isNearest ? scaledTupleType(ownType, output.maxval, output.size) : withGrays(ownType);
    this.shape = { width: columns.length, height: rows.length, channels, maxval: output.maxval, tupleType };
    this.layout = { size: output.size, checked: true };
    this.bottomUp = source.bottomUp;
    this.#source = source;

    const hasFloatSource = storedFormat(source.shape, source.layout).size === FLOAT;

    const terms: ResizeTerms = {
      plan,
      columns: axisOf(filter, columns),
      rows: axisOf(filter, rows, source.bottomUp),
      weighted: isNearest ? 0 : (alphaChannel(plan) ?? 0),
      hasWildFloats: hasFloatSource && !isRanged,
      output,
      clamps: !hasFloatSource || output.size !== FLOAT,
    };
    const fast = layOutFast(terms);
    const fastBytes = fast.end - SCRATCH_BYTES;
    const exact = layOutExact(terms);
    // A chunk's size is bounded, and is not counted.
    const exactBytes = exact.end - SCRATCH_BYTES - (exact.chunkRows - 1) * exact.rowBytes;

    const fitsSharedArea = fastBytes <= SHARED_WORK_BYTES;
    const takesFewRows = terms.rows.mostTaps <= FEW_ROWS && fastBytes <= maxBytes / 4 && fastBytes < 2 ** 30;
    const needsDoubles = needsExactAlpha && terms.weighted > 0;
    const isFast = !needsDoubles && suitsFast(terms) && (fitsSharedArea || takesFewRows);
    this.#terms = terms;
    this.#memory = isFast ? fast : exact;
    // The shared work area is there anyway, so using more of it than is strictly needed costs the caller nothing.
    this.workingBytes = isFast && !fitsSharedArea ? fastBytes : exactBytes;
  }

  get engine(): Engine {
    return this.#started().area.engine;
  }

  read(count: number, sink: SampleSink): Steps<void> {
    return this.#started().read(this.#source, count, sink);
  }

  #started(): Resizer {
    const memory = this.#memory;
    this.#resizer ??= 'ring' in memory ? new FastResizer(this.#terms, memory) : new ExactResizer(this.#terms, memory);
    return this.#resizer;
  }
}
