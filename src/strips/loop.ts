import { decodingKernels } from '../generated/decoding.js';
import { FIRST_STRIP, INPUT, SAVED_OVERRUN, SECOND_STRIP, SLACK, WORD } from '../wasm/constants.js';
import type { Engine } from '../wasm/engine.js';
import type { Cutter } from './cutters.js';
import { PartialPixel } from './partial-pixel.js';
import { outputBytesOf, type Plan, type Stage } from './plan.js';
import type { SampleSink, Strip, StripSink } from './types.js';

/** Where a stage that reads from this address can write. */
export function otherStripArea(address: number): number {
  return address === FIRST_STRIP ? SECOND_STRIP : FIRST_STRIP;
}

/** Cuts its input into strips, runs a plan's stages on each strip while it is in the cache, and hands it on. */
export class StripLoop implements SampleSink {
  onExcess: SampleSink['onExcess'];
  readonly #partial = new PartialPixel();
  /** Input samples converted so far. */
  #done = 0;

  constructor(
    private readonly engine: Engine,
    private readonly plan: Plan,
    private readonly cutter: Cutter,
    private readonly sink: StripSink,
  ) {
    // Starting the kernels now means that a runtime which cannot run them says so before a byte is consumed.
    decodingKernels(engine);
  }

  feed(bytes: Uint8Array, at: number, end: number): void {
    const partial = this.#partial;
    while (at < end) {
      const least = this.cutter.leastBytes(this.#done);
      if (partial.length === 0 && end - at >= least) at += this.#takeStrip(bytes, at, end);
      else {
        at = partial.gather(bytes, at, end, least);
        if (partial.length === least) this.#takePartial(least);
      }
    }
  }

  fillRest(): void {
    if (this.#partial.length > 0) this.#takePartial(this.cutter.leastBytes(this.#done));
    for (const { from, to } of this.cutter.missing(this.#done)) this.sink.leaveBlank?.(from, to);
  }

  #takePartial(length: number): void {
    this.#takeStrip(this.#partial.drain(this.plan.layout.size), 0, length);
  }

  /** Takes one strip, and returns its length in bytes. */
  #takeStrip(bytes: Uint8Array, at: number, end: number): number {
    const strip = this.cutter.cut(this.#done, end - at);
    const sink = this.sink;
    const { stages, floats, layout, moveStrip } = this.plan;
    moveStrip?.(strip);
    const onlyCopies = stages.length === 0 && !strip.isReversed && !floats?.needsSamples;
    let input = INPUT;
    if (sink.copy && onlyCopies) sink.copy(bytes, at, strip);
    else {
      input = this.#bringIn(bytes, at, strip.length);
      sink.put(this.#runStages(input, strip), strip);
    }
    // Halves are shown to it by the stage that widens them.
    if (!layout.halves) floats?.add(this.engine, input, strip, layout.bigEndian === true);
    this.#done += strip.samples;
    return strip.length;
  }

  /** The address at which kernels can read these bytes. They are copied unless they lie in the engine's memory. */
  #bringIn(bytes: Uint8Array, at: number, length: number): number {
    if (bytes.buffer === this.engine.buffer) return bytes.byteOffset + at;
    this.engine.bytes.set(bytes.subarray(at, at + length), INPUT);
    return INPUT;
  }

  /** Returns the address of the result. */
  #runStages(input: number, strip: Strip): number {
    const output = this.sink.addressOf?.(strip);
    if (output === undefined) return this.#runStagesTo(undefined, input, strip);
    const end = output + outputBytesOf(this.plan, strip.samples);
    const overrunsInput = end + SLACK > input && end < input + strip.length;
    return this.#runStagesTo(overrunsInput ? undefined : { address: output, end }, input, strip);
  }

  /** Given an `output`, the last kernel writes straight to it. Otherwise the result stays in the scratch area. */
  #runStagesTo(output: { address: number; end: number } | undefined, input: number, strip: Strip): number {
    const engine = this.engine;
    const stages = strip.isReversed ? [...this.plan.stages, this.#reverseRows] : this.plan.stages;
    if (output) engine.bytes.copyWithin(SAVED_OVERRUN, output.end, output.end + SLACK);
    let from = input;
    let firstExcess = strip.samples;
    for (let index = 0; index < stages.length; index++) {
      const to = output && index === stages.length - 1 ? output.address : otherStripArea(from);
      const excess = stages[index](engine, from, to, strip);
      if (excess !== undefined) firstExcess = Math.min(firstExcess, excess);
      from = to;
    }
    if (output) engine.bytes.copyWithin(output.end, SAVED_OVERRUN, SAVED_OVERRUN + SLACK);
    if (firstExcess < strip.samples) this.#reportExcess(input, firstExcess);
    return from;
  }

  /** A last stage, which puts a strip's rows in the opposite order. */
  readonly #reverseRows: Stage = (engine, from, to, { samples, rows }) => {
    const planes = this.plan.repeatsGray ? 3 : 1;
    decodingKernels(engine).reverseRows(from, to, outputBytesOf(this.plan, samples / rows) / planes, rows);
  };

  /** Reports the strip's sample at this index, which is above maxval. */
  #reportExcess(input: number, index: number): void {
    const { size, bigEndian } = this.plan.layout;
    const view = new DataView(this.engine.buffer, input + index * size);
    this.onExcess?.(this.#done + index, size === WORD ? view.getUint16(0, !bigEndian) : view.getUint8(0));
  }
}
