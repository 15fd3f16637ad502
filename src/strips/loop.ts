import { FIRST_STRIP, INPUT, SECOND_STRIP } from '../wasm/constants.js';
import { type DecodingKernels, decodingKernels } from '../wasm/decoding.js';
import type { Engine } from '../wasm/engine.js';
import { Carry } from './carry.js';
import { mayOverrun, restoreOverrun, saveOverrun } from './overrun.js';
import { outputBytesOf, type Plan } from './plan.js';
import type { Cutter, SampleSink, Strip, StripSink } from './types.js';

export function otherStripArea(address: number): number {
  return address === FIRST_STRIP ? SECOND_STRIP : FIRST_STRIP;
}

/** The one raster loop: cuts its input into strips, runs a plan's stages on each while it is in cache, and hands it on. */
export class StripLoop implements SampleSink {
  onExcess: SampleSink['onExcess'];
  readonly #engine: Engine;
  readonly #kernels: DecodingKernels;
  readonly #plan: Plan;
  readonly #cutter: Cutter;
  readonly #destination: StripSink;
  readonly #carry = new Carry();
  /** Input samples converted so far. */
  #done = 0;

  constructor(engine: Engine, plan: Plan, cutter: Cutter, destination: StripSink) {
    this.#engine = engine;
    this.#kernels = decodingKernels(engine);
    this.#plan = plan;
    this.#cutter = cutter;
    this.#destination = destination;
  }

  feed(bytes: Uint8Array, at: number, end: number): void {
    const carry = this.#carry;
    const address = bytes.buffer === this.#engine.buffer ? bytes.byteOffset : -1;
    while (at < end) {
      const unit = this.#cutter.unit(this.#done);
      if (!carry.length && end - at >= unit) at += this.#take(bytes, at, end, address);
      else {
        at = carry.gather(bytes, at, end, unit);
        if (carry.length === unit) this.#takeCarried(unit);
      }
    }
  }

  fillRest(): void {
    if (this.#carry.length) this.#takeCarried(this.#cutter.unit(this.#done));
    for (const [from, to] of this.#cutter.missing(this.#done)) this.#destination.leaveBlank?.(from, to);
  }

  #takeCarried(unit: number): void {
    this.#take(this.#carry.drain(this.#plan.layout.size), 0, unit, -1);
  }

  /** Takes one strip, and returns its length. `address` is that of `bytes`, or -1 if the kernels cannot reach them. */
  #take(bytes: Uint8Array, at: number, end: number, address: number): number {
    const strip = this.#cutter.cut(this.#done, end - at);
    const destination = this.#destination;
    if (destination.copy && !this.#plan.stages.length && !strip.isReversed) destination.copy(bytes, at, strip);
    else {
      if (address < 0) this.#engine.bytes.set(bytes.subarray(at, at + strip.length), INPUT);
      destination.put(this.#convert(address < 0 ? INPUT : address + at, strip), strip);
    }
    this.#done += strip.samples;
    return strip.length;
  }

  /** Runs the stages, and returns the address of the result. */
  #convert(input: number, strip: Strip): number {
    const engine = this.#engine;
    const plan = this.#plan;
    const { stages } = plan;
    const place = this.#destination.addressOf?.(strip) ?? 0;
    const end = place + outputBytesOf(plan, strip.samples);
    const isInPlace = place > 0 && mayOverrun(end, input, strip.length);
    if (isInPlace) saveOverrun(engine, end);
    let [from, excess] = [input, strip.samples];
    if (strip.isReversed) {
      from = isInPlace && !stages.length ? place : SECOND_STRIP;
      this.#kernels.reverseRows(input, from, strip.length / strip.rows, strip.rows);
    }
    for (let index = 0; index < stages.length; index++) {
      const to = isInPlace && index === stages.length - 1 ? place : otherStripArea(from);
      excess = Math.min(excess, stages[index](this.#kernels, from, to, strip, engine) ?? excess);
      from = to;
    }
    if (isInPlace) restoreOverrun(engine, end);
    if (excess < strip.samples) this.#reportExcess(input, strip.isReversed ? 0 : excess);
    return from;
  }

  /** Reports the first sample above maxval in the file's order, which is not before `index`. */
  #reportExcess(input: number, index: number): void {
    const { layout, shape } = this.#plan;
    const view = new DataView(this.#engine.buffer, input);
    const valueAt = (): number =>
      layout.size > 1 ? view.getUint16(index * 2, !layout.bigEndian) : view.getUint8(index);
    while (valueAt() <= shape.maxval) index++;
    this.onExcess?.(this.#done + index, valueAt());
  }
}
