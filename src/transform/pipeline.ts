import { PnmError } from '../errors.js';
import { allocate, claimInto, outputLength } from '../raster/output.js';
import type { Steps } from '../streams/input-buffer.js';
import { createPlan, type Plan, sampleTypeOf, type Target, UNCHANGED } from '../strips/plan.js';
import { arraySink, type Output } from '../strips/sample-sinks.js';
import type { Pixels } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import { engineFor } from '../wasm/engine.js';
import { cropRows, rowBytesOf } from './crop.js';
import { fitTo } from './geometry.js';
import { normalizeBy } from './normalize.js';
import type { TransformSettings } from './options.js';
import type { Region, WithRange } from './public-types.js';
import { type Range, rangeSink, stretchTo } from './range.js';
import { ResizedRows } from './resize.js';
import type { ImageSource, RowSource } from './types.js';

/** A WebAssembly memory holds 4 GiB, and a little of that is the window. */
const MOST_WORKING_BYTES = 0xf0000000;

export function checkCrop(
  { shape: { width, height } }: ImageSource,
  crop: Region = { left: 0, top: 0, width, height },
): Region {
  if (crop.left + crop.width <= width && crop.top + crop.height <= height) return crop;
  const asked = `${crop.width}x${crop.height} at left ${crop.left}, top ${crop.top}`;
  throw new RangeError(`crop (${asked}) goes past the edge of the image, which is ${width}x${height}`);
}

/** All stages for one image. Making it checks the options against the image; it reads and allocates nothing. */
export class Pipeline {
  /** Its shape has the output's size, and the rest of it describes the output's samples. */
  readonly plan: Plan;
  /** Whole once `start` has run. */
  readonly range: Range | undefined;
  readonly #source: ImageSource;
  readonly #settings: TransformSettings;
  readonly #crop: Region;
  /** The part of the crop that is used, counted from its corner. */
  readonly #region: Region;
  readonly #resized: ResizedRows | undefined;
  #rows: RowSource;

  constructor(source: ImageSource, settings: TransformSettings) {
    const { type, color, planar, range, resize, normalize } = settings;
    const crop = checkCrop(source, settings.crop);
    const fitting = resize && fitTo(crop, resize);
    this.#source = source;
    this.#settings = settings;
    this.#crop = crop;
    this.#region = fitting?.region ?? { ...crop, left: 0, top: 0 };
    this.#rows = this.#cropped(source, crop);
    this.range = range && (range === 'auto' ? [0, 0] : [...range]);

    const { shape, layout } = this.#rows;
    const retype = this.range && stretchTo(this.range, shape);
    let target: Target = { type, color, planar, retype, finish: normalize && normalizeBy(normalize) };
    if (fitting) {
      const plan = createPlan(shape, layout, { ...UNCHANGED, type: retype ? 'float32' : 'stored', retype });
      const [size, newMax] = sampleTypeOf(target, layout.halves ? FLOAT : layout.size, shape.maxval);
      const needsGrays = newMax === 1 && size !== FLOAT && fitting.filter !== 'nearest';
      this.#rows = this.#resized = new ResizedRows(this.#rows, plan, fitting, size, needsGrays ? 255 : newMax);
      target = { ...target, type: 'stored', retype: undefined };
    }
    this.plan = createPlan(this.#rows.shape, this.#rows.layout, target, source.offset);
  }

  /** The rows come last first. */
  get bottomUp(): boolean {
    return this.#rows.bottomUp;
  }

  /** Holds `outputBytes` and all that it needs itself against the limit, and then finds an automatic range. */
  *start(outputBytes: number): Steps<void> {
    const [source, crop, { range, maxBytes }] = [this.#source, this.#crop, this.#settings];
    const whole = cropRows(source, crop, maxBytes);
    const hold = range === 'auto' && source.hold;
    const working = this.#resized?.workingBytes ?? 0;
    const bytes = outputBytes + working + (hold ? rowBytesOf(whole) * crop.height : 0);
    if (bytes > maxBytes || working > MOST_WORKING_BYTES) {
      const { width, height } = this.plan.shape;
      const limit = bytes > maxBytes ? `maxBytes (${maxBytes}); raise it` : 'WebAssembly can hold';
      const held = hold ? ", with the image that range 'auto' must hold of a stream," : '';
      const message = `Making ${width}x${height} pixels of ${crop.width}x${crop.height}${held} needs ${bytes} bytes, more than ${limit}`;
      throw new PnmError('LIMIT_EXCEEDED', message, source.offset);
    }
    if (source.prepare) yield* source.prepare(bytes);
    if (range !== 'auto') return;

    const [once, again] = hold ? hold(whole, source.offset) : [whole, source];
    const region = hold ? { ...crop, left: 0, top: 0 } : crop;
    yield* once.read(crop.height, rangeSink(once, engineFor(undefined, source.input), this.range as Range));
    again.rewind?.();
    if (this.#resized) this.#resized.source = this.#cropped(again, region);
    else this.#rows = this.#cropped(again, region);
  }

  /** The next rows. */
  read(count: number, output: Output): Steps<void> {
    return this.#rows.read(count, arraySink(engineFor(output.data, this.#source.input), this.plan, count, output));
  }

  /** The whole image. */
  *readAll(): Steps<Pixels & WithRange> {
    const { plan, range, bottomUp } = this;
    const { shape, channels, maxval, tupleType } = plan;
    const { width, height } = shape;
    const { into } = this.#settings;
    const claimed = into && claimInto(plan, height, into, this.#source.input);
    yield* this.start(into ? 0 : outputLength(plan, height) * plan.size);
    const data = claimed ?? allocate(plan, height, false, this.#source.offset);
    yield* this.read(height, { data, bottomUp });
    return {
      width,
      height,
      channels,
      maxval,
      tupleType,
      data,
      ...(plan.planar && { planar: true }),
      ...(range && { range }),
    };
  }

  #cropped(source: ImageSource, { left, top }: Region): RowSource {
    const region = this.#region;
    return cropRows(source, { ...region, left: left + region.left, top: top + region.top }, this.#settings.maxBytes);
  }
}
