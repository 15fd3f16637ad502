// The strip sinks that fill an output array.
import { bytesOf } from '../arrays.js';
import type { Samples } from '../types.js';
import { decodingKernels } from '../wasm/decoding.js';
import type { Engine } from '../wasm/engine.js';
import { otherStripArea } from './loop.js';
import { outputBytesOf, type Plan } from './plan.js';
import type { Strip, StripSink } from './types.js';

/** An output array, as bytes. */
export class OutputBytes {
  readonly bytes: Uint8Array;
  /** Set if the array lies in the engine's memory, where kernels can write to it. */
  readonly address: number | undefined;
  readonly #engine: Engine;

  constructor(engine: Engine, data: Samples) {
    this.bytes = bytesOf(data);
    this.address = data.buffer === engine.buffer ? data.byteOffset : undefined;
    this.#engine = engine;
  }

  /** Copies `length` bytes from `source[at]` to the offset `target`, unless they are there already. */
  write(source: Uint8Array, at: number, length: number, target: number): void {
    if (this.address === undefined || source.buffer !== this.#engine.buffer) {
      this.bytes.set(source.subarray(at, at + length), target);
      return;
    }
    const from = source.byteOffset + at;
    const to = this.address + target;
    if (from !== to) this.#engine.bytes.copyWithin(to, from, from + length);
  }
}

/** The ordinary case: an array of whole pixels. */
export function interleavedSink(engine: Engine, plan: Plan, data: Samples): StripSink {
  const output = new OutputBytes(engine, data);
  const { address } = output;
  const copy = (bytes: Uint8Array, at: number, { samples, position }: Strip): void =>
    output.write(bytes, at, outputBytesOf(plan, samples), outputBytesOf(plan, position));
  return {
    copy,
    put: (from, strip) => copy(engine.bytes, from, strip),
    addressOf: ({ position }) => (address === undefined ? undefined : address + outputBytesOf(plan, position)),
  };
}

/** An array of one whole channel after another. */
export function planarSink(engine: Engine, plan: Plan, data: Samples): StripSink {
  const { size, group, channels, changesChannels, repeatsGray } = plan;
  const output = new OutputBytes(engine, data);
  const { splitPlanes } = decodingKernels(engine);
  const planeBytes = data.byteLength / channels;
  return {
    put(from, { samples, position }) {
      const pixels = Math.ceil(samples / group);
      const length = pixels * size;
      // A piece of a very deep pixel has only some of the planes, and may begin at any of them.
      const planes = changesChannels ? channels : samples / pixels;
      const firstPlane = position % group;
      const target = firstPlane * planeBytes + Math.floor(position / group) * size;
      if (repeatsGray) {
        for (let plane = 0; plane < planes; plane++)
          output.write(engine.bytes, from, length, target + plane * planeBytes);
      } else if (output.address !== undefined) {
        splitPlanes(from, output.address + target, pixels, planes, size, planeBytes);
      } else {
        const split = otherStripArea(from);
        splitPlanes(from, split, pixels, planes, size, length);
        for (let plane = 0; plane < planes; plane++) {
          output.write(engine.bytes, split + plane * length, length, target + plane * planeBytes);
        }
      }
    },
  };
}
