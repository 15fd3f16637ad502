// The strip sinks that fill an output array.
import { bytesOf, repeatFirstPixel } from '../arrays.js';
import { decodingKernels } from '../generated/decoding.js';
import type { Samples } from '../types.js';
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

/** Writes what missing samples become, between two positions that are counted in input samples. */
export function fillBlank(plan: Plan, data: Samples, from: number, to: number): void {
  const { blank, channels, group, changesChannels } = plan;
  const planes = plan.planar ? channels : 1;
  const planeLength = data.length / planes;
  /** How many samples of one plane a group of input samples becomes. */
  const step = group > 1 || changesChannels ? channels / planes : 1;
  for (let plane = 0; plane < planes; plane++) {
    // In a pixel that went through in pieces, the early channels are written already.
    const isWritten = from % group > (changesChannels ? 0 : plane);
    const firstGroup = isWritten ? Math.ceil(from / group) : Math.floor(from / group);
    const start = plane * planeLength + firstGroup * step;
    const end = plane * planeLength + (to / group) * step;
    data.fill(blank?.[plane] ?? 0, start, end);
    // A blank pixel's colours are all equal, so only interleaved alpha needs more.
    if (blank && step === 4 && start < end) {
      data[start + 3] = blank[3];
      repeatFirstPixel(data, start, end, step);
    }
  }
}
