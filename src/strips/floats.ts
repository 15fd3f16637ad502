// Floats become whole numbers by clamping to 0..1, which suits a render but turns a depth map white. This tells them apart.
import { fault, GIVE_RANGE, misfit } from '../faults.js';
import { decodingKernels } from '../generated/decoding.js';
import { colorChannels } from '../header/tuple-type.js';
import type { Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import type { Engine } from '../wasm/engine.js';
import { eachChannel, type Plan, storedFormat } from './plan.js';
import type { Strip } from './types.js';

/** Where some floats come from. */
export interface FloatOrigin {
  /** The file's, for as long as the samples are in its numbers. */
  scale: number | undefined;
  /** Called after the last sample, if they need a `range`. */
  refuse(problem: string): void;
}

/** The `refuse` of an image in memory. */
export function refuseImage(problem: string): never {
  throw misfit(fault(problem, GIVE_RANGE));
}

/** Is shown all samples of an image, in strips, and judges them after the last. */
export class FloatWatch {
  readonly #origin: FloatOrigin;
  readonly #noData: number;
  readonly #channels: number;
  readonly #colors: number;
  #samplesLeft: number;
  /** How many more of the colour samples so far lie from 0 to 1 than outside. */
  #lead = 0;

  constructor(shape: Shape, origin: FloatOrigin, noData: number) {
    this.#origin = origin;
    this.#noData = noData;
    this.#channels = shape.channels;
    this.#colors = colorChannels(shape);
    this.#samplesLeft = shape.width * shape.height * shape.channels;
  }

  /** False once the samples that are left cannot change the outcome, which spares most pictures half of the work. */
  get needsSamples(): boolean {
    return Math.abs(this.#lead) <= this.#samplesLeft;
  }

  /** The strip must lie at the address if it `needsSamples`. */
  add(engine: Engine, address: number, strip: Strip, isBigEndian: boolean): void {
    if (this.needsSamples) this.#lead += this.#leadIn(engine, address, strip, isBigEndian);
    this.#samplesLeft -= strip.samples;
    if (this.#samplesLeft > 0) return;
    const { scale = 1, refuse } = this.#origin;
    if (this.#lead < 0) refuse('Most floats lie outside 0 to 1, as in a depth map, and whole numbers would lose them');
    else if (Math.abs(scale) !== 1)
      refuse(`The floats have a scale of ${scale}, and programs disagree on what that means`);
  }

  #leadIn(engine: Engine, address: number, strip: Strip, isBigEndian: boolean): number {
    const { weighFloats } = decodingKernels(engine);
    const channels = this.#channels;
    let lead = weighFloats(address, strip.samples, FLOAT, isBigEndian, this.#noData);
    if (this.#colors === channels) return lead;
    eachChannel(strip, channels, (channel, first, count) => {
      if (channel >= this.#colors)
        lead -= weighFloats(address + first * FLOAT, count, channels * FLOAT, isBigEndian, this.#noData);
    });
    return lead;
  }
}

/** For the first plan on an image that will become whole numbers with no `range`. Zeros and `noData` do not count. */
export function watchFloats(plan: Plan, origin: FloatOrigin, noData: number = 0): void {
  if (storedFormat(plan.shape, plan.layout).size === FLOAT) plan.floats = new FloatWatch(plan.shape, origin, noData);
}
