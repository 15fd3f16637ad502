import { bytesOf } from '../arrays.js';
import type { Samples } from '../types.js';
import { decodingKernels } from '../wasm/decoding.js';
import type { Engine } from '../wasm/engine.js';
import { otherStripArea } from './loop.js';
import { outputBytesOf, type Plan } from './plan.js';
import type { Strip, StripSink } from './types.js';

/** Gives the function that copies bytes into `data`, and the address of `data`: 0 if the kernels cannot reach it. */
export function openArray(
  engine: Engine,
  data: Samples,
): [copy: (bytes: Uint8Array, at: number, length: number, target: number) => void, address: number] {
  const output = bytesOf(data);
  const address = data.buffer === engine.buffer ? data.byteOffset : 0;
  const copy = (bytes: Uint8Array, at: number, length: number, target: number): void => {
    if (!address || bytes.buffer !== engine.buffer) output.set(bytes.subarray(at, at + length), target);
    else if (bytes.byteOffset + at !== address + target) {
      engine.bytes.copyWithin(address + target, bytes.byteOffset + at, bytes.byteOffset + at + length);
    }
  };
  return [copy, address];
}

/** The ordinary case: an array of whole pixels. */
export function interleavedStripSink(engine: Engine, plan: Plan, data: Samples): StripSink {
  const [copyBytes, address] = openArray(engine, data);
  const copy = (bytes: Uint8Array, at: number, { samples, position }: Strip): void =>
    copyBytes(bytes, at, outputBytesOf(plan, samples), outputBytesOf(plan, position));
  return {
    copy,
    put: (from, strip) => copy(engine.bytes, from, strip),
    addressOf: ({ position }) => address && address + outputBytesOf(plan, position),
  };
}

/** An array of one whole channel after another. */
export function planarStripSink(engine: Engine, plan: Plan, data: Samples): StripSink {
  const { size, group, channels, recolors, repeatsGray } = plan;
  const [copy, address] = openArray(engine, data);
  const { splitPlanes } = decodingKernels(engine);
  const planeBytes = data.byteLength / channels;
  return {
    put(from, { samples, position }) {
      const pixels = Math.ceil(samples / group);
      const length = pixels * size;
      // A piece of a very deep pixel has only some of the planes.
      const planes = recolors ? channels : samples / pixels;
      const target = (position % group) * planeBytes + Math.floor(position / group) * size;
      if (address && !repeatsGray) return splitPlanes(from, address + target, pixels, planes, size, planeBytes);
      const split = otherStripArea(from);
      if (!repeatsGray) splitPlanes(from, split, pixels, planes, size, length);
      for (let plane = 0; plane < planes; plane++) {
        copy(engine.bytes, repeatsGray ? from : split + plane * length, length, target + plane * planeBytes);
      }
    },
  };
}
