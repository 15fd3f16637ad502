import { PnmError } from '../errors.js';
import { overLimit } from '../faults.js';
import { allocate, claimInto, outputLength } from '../raster/output.js';
import type { Routine } from '../streams/input-buffer.js';
import { watchFloats } from '../strips/floats.js';
import type { Plan } from '../strips/plan.js';
import { arraySink, type Output } from '../strips/sample-sinks.js';
import type { Pixels, Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import { engineFor } from '../wasm/engine.js';
import { buildChain, type Chain } from './chain.js';
import { checkCrop } from './crop.js';
import { CroppedImage } from './cropped-image.js';
import { findRange } from './find-range.js';
import { fitTo } from './geometry.js';
import type { TransformSettings } from './options.js';
import { planeSink } from './planes.js';
import type { Region, WithRange } from './public-types.js';
import type { Range } from './range.js';
import type { ImageSource } from './types.js';

/** A WebAssembly memory holds 4 GiB, and a little of that is the scratch area. */
const MOST_WORKING_BYTES = 0xf0000000;

/** All that is done to one image. Making it checks the options against the image; it reads and allocates nothing. */
export class Pipeline {
  /** An automatic range is filled in by `start`. */
  readonly range: Range | undefined;
  /** The plan that makes the output. */
  readonly plan: Plan;
  readonly #source: ImageSource;
  readonly #settings: TransformSettings;
  readonly #crop: Region;
  readonly #image: CroppedImage;
  readonly #chain: Chain;
  #rowsRead = 0;

  constructor(source: ImageSource, settings: TransformSettings) {
    const { range, resize, mirror, maxBytes } = settings;
    this.#source = source;
    this.#settings = settings;
    this.#crop = checkCrop(source, settings.crop);
    this.#image = new CroppedImage(source, this.#crop, maxBytes);
    if (range) this.range = typeof range === 'string' ? [0, 0] : [...range];
    const fitting = resize && fitTo(this.#crop, resize, mirror);
    this.#chain = buildChain(this.#image.rowsOf(fitting?.region), settings, this.range, fitting, source.offset);
    this.plan = this.#chain.openPlan();
    const { firstPlan = this.plan } = this.#chain;
    if (!range && this.plan.size !== FLOAT) watchFloats(firstPlan, source.floatOrigin, settings.noData);
  }

  /** The shape of the output. */
  get shape(): Shape {
    const { shape, channels, maxval, tupleType } = this.plan;
    return { width: shape.width, height: shape.height, channels, maxval, tupleType };
  }

  /** The rows come last first. */
  get bottomUp(): boolean {
    return this.#source.bottomUp;
  }

  /** Must come before `outputBytes` are allocated. It checks `maxBytes`, and then finds an automatic range. */
  *start(outputBytes: number): Routine<void> {
    const { range, noData } = this.#settings;
    const bytes = this.#checkLimit(outputBytes);
    if (this.#source.prepare) yield* this.#source.prepare(bytes);
    if (this.range && typeof range === 'string') {
      const engine = engineFor(undefined, this.#source.input);
      Object.assign(this.range, yield* findRange(range, this.#image, engine, noData));
    }
  }

  /** The next rows. After the last, or a failure, it closes. */
  *read(count: number, output: Output): Routine<void> {
    const { plan } = this;
    const { rows, planes } = this.#chain;
    let goesOn = false;
    try {
      const engine = rows.engine ?? engineFor(output.data, this.#source.input);
      const sink = arraySink(engine, plan, count, output);
      if (planes) sink.planeSink = planeSink(engine, planes, output.data);
      yield* rows.read(count, sink);
      this.#rowsRead += count;
      goesOn = this.#rowsRead < plan.shape.height;
      if (!goesOn && this.#source.finish) yield* this.#source.finish();
    } finally {
      if (!goesOn) this.close();
    }
  }

  /** Gives back its work areas. No read may be under way, or follow. */
  close(): void {
    for (const rows of this.#chain.appended) rows.close?.();
  }

  /** The whole image. */
  *readAll(): Routine<Pixels & WithRange> {
    const { plan, bottomUp } = this;
    const { height } = plan.shape;
    const { into, lendOutput } = this.#settings;
    const claimed = into && claimInto(plan, height, into, this.#source.input);
    yield* this.start(into ? 0 : outputLength(plan, height) * plan.size);
    const data = claimed ?? allocate(plan, height, false, this.#source.offset, lendOutput);
    yield* this.read(height, { data, bottomUp });
    const pixels: Pixels & WithRange = Object.assign(this.shape, { data });
    if (plan.planar) pixels.planar = true;
    if (this.range) pixels.range = this.range;
    if (this.#settings.normalize) pixels.normalized = true;
    return pixels;
  }

  /** Returns all that the pipeline will allocate. */
  #checkLimit(outputBytes: number): number {
    const { range, maxBytes } = this.#settings;
    const workingBytes = this.#chain.appended.reduce((sum, rows) => sum + rows.workingBytes, 0);
    const heldBytes = typeof range === 'string' ? this.#image.bytesToHold : 0;
    const bytes = outputBytes + workingBytes + heldBytes;
    if (bytes <= maxBytes && workingBytes <= MOST_WORKING_BYTES) return bytes;
    const { width, height } = this.plan.shape;
    const crop = this.#crop;
    const held = heldBytes > 0 ? `, with the image that range '${range}' must hold of a stream,` : '';
    const need = `Making ${width}x${height} pixels of ${crop.width}x${crop.height}${held} needs ${bytes} bytes`;
    const what = bytes > maxBytes ? overLimit(need, maxBytes) : `${need}, more than WebAssembly can hold`;
    throw new PnmError('LIMIT_EXCEEDED', what, this.#source.offset);
  }
}
