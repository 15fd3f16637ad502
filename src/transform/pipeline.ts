import { PnmError } from '../errors.js';
import { allocate, claimInto, outputLength } from '../raster/output.js';
import type { Steps } from '../streams/input-buffer.js';
import { FLOATS, type Plan, startPlan } from '../strips/plan.js';
import { arraySink, type Output } from '../strips/sample-sinks.js';
import type { Pixels, Shape } from '../types.js';
import { engineFor } from '../wasm/engine.js';
import { checkCrop, cropRows, rawRowBytes } from './crop.js';
import { fitTo } from './geometry.js';
import { hold } from './hold.js';
import type { TransformSettings } from './options.js';
import { chooseFormats, outputPlan } from './output-plan.js';
import type { Region, WithRange } from './public-types.js';
import { addStretch, type Range, rangeSink } from './range.js';
import { ResizedRows } from './resize/resized-rows.js';
import type { ImageSource, RowSource } from './types.js';

/** A WebAssembly memory holds 4 GiB, and a little of that is the scratch area. */
const MOST_WORKING_BYTES = 0xf0000000;

/**
 * All that is done to one image, as a chain of row sources and a last plan:
 *
 *   source -> crop -> range, resize -> type or maxval, color, normalize, planar -> an array
 *
 * Making it checks the options against the image; it reads and allocates nothing.
 */
export class Pipeline {
  /** The last plan. Its shape has the output's size. */
  readonly plan: Plan;
  /** An automatic range is filled in by `start`. */
  readonly range: Range | undefined;
  readonly #source: ImageSource;
  readonly #settings: TransformSettings;
  readonly #crop: Region;
  /** The part of the crop that is used, counted from its corner. */
  readonly #region: Region;
  readonly #resized: ResizedRows | undefined;
  #rows: RowSource;

  constructor(source: ImageSource, settings: TransformSettings) {
    const crop = checkCrop(source, settings.crop);
    const fitting = settings.resize && fitTo(crop, settings.resize);
    this.#source = source;
    this.#settings = settings;
    this.#crop = crop;
    this.#region = fitting?.region ?? { ...crop, left: 0, top: 0 };
    this.#rows = this.#cropped(source, crop);
    if (settings.range) this.range = settings.range === 'auto' ? [0, 0] : [...settings.range];

    const formats = chooseFormats(source, settings, fitting !== undefined && fitting.filter !== 'nearest');
    if (fitting) {
      const inputPlan = startPlan(this.#rows.shape, this.#rows.layout);
      if (this.range) addStretch(inputPlan, this.range, FLOATS);
      this.#resized = new ResizedRows(
        this.#rows,
        inputPlan,
        this.range !== undefined,
        fitting,
        formats.working,
        settings.maxBytes,
      );
      this.#rows = this.#resized;
    }
    this.plan = outputPlan(this.#rows, settings, formats, fitting ? undefined : this.range, source.offset);
  }

  /** The output's. */
  get shape(): Shape {
    const { shape, channels, maxval, tupleType } = this.plan;
    return { width: shape.width, height: shape.height, channels, maxval, tupleType };
  }

  /** The rows come last first. */
  get bottomUp(): boolean {
    return this.#rows.bottomUp;
  }

  /** Must come before `outputBytes` are allocated. It checks `maxBytes`, and then finds an automatic range. */
  *start(outputBytes: number): Steps<void> {
    const bytes = this.#checkLimit(outputBytes);
    if (this.#source.prepare) yield* this.#source.prepare(bytes);
    if (this.range && this.#settings.range === 'auto') yield* this.#findRange(this.range);
  }

  /** The next rows. */
  read(count: number, output: Output): Steps<void> {
    const engine = this.#rows.engine ?? engineFor(output.data, this.#source.input);
    return this.#rows.read(count, arraySink(engine, this.plan, count, output));
  }

  /** The whole image. */
  *readAll(): Steps<Pixels & WithRange> {
    const { plan, bottomUp } = this;
    const { height } = plan.shape;
    const { into } = this.#settings;
    const claimed = into && claimInto(plan, height, into, this.#source.input);
    yield* this.start(into ? 0 : outputLength(plan, height) * plan.size);
    const data = claimed ?? allocate(plan, height, false, this.#source.offset);
    yield* this.read(height, { data, bottomUp });
    const pixels: Pixels & WithRange = Object.assign(this.shape, { data });
    if (plan.planar) pixels.planar = true;
    if (this.range) pixels.range = this.range;
    return pixels;
  }

  /** Returns all that the pipeline will allocate. */
  #checkLimit(outputBytes: number): number {
    const source = this.#source;
    const crop = this.#crop;
    const { range, maxBytes } = this.#settings;
    const mustHold = range === 'auto' && !source.rewind;
    const heldBytes = mustHold ? rawRowBytes(cropRows(source, crop, maxBytes)) * crop.height : 0;
    const workingBytes = this.#resized?.workingBytes ?? 0;
    const bytes = outputBytes + workingBytes + heldBytes;
    if (bytes <= maxBytes && workingBytes <= MOST_WORKING_BYTES) return bytes;
    const { width, height } = this.plan.shape;
    const limit = bytes > maxBytes ? `maxBytes (${maxBytes}); raise it` : 'WebAssembly can hold';
    const held = mustHold ? ", with the image that range 'auto' must hold of a stream," : '';
    const message = `Making ${width}x${height} pixels of ${crop.width}x${crop.height}${held} needs ${bytes} bytes, more than ${limit}`;
    throw new PnmError('LIMIT_EXCEEDED', message, source.offset);
  }

  /** Reads the crop once to fill in the range, and makes ready to read it again. */
  *#findRange(range: Range): Steps<void> {
    const source = this.#source;
    const crop = this.#crop;
    const whole = cropRows(source, crop, this.#settings.maxBytes);
    const held = source.rewind ? undefined : hold(whole, source.offset);
    yield* (held?.first ?? whole).read(crop.height, rangeSink(whole, engineFor(undefined, source.input), range));
    source.rewind?.();
    const again = held ? this.#cropped(held.again, { ...crop, left: 0, top: 0 }) : this.#cropped(source, crop);
    if (this.#resized) this.#resized.source = again;
    else this.#rows = again;
  }

  #cropped(source: ImageSource, { left, top }: Region): RowSource {
    const region = this.#region;
    return cropRows(source, { ...region, left: left + region.left, top: top + region.top }, this.#settings.maxBytes);
  }
}
