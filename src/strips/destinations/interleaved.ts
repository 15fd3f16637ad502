import { bytesOf } from '../../arrays.js';
import type { Samples } from '../../types.js';
import type { Engine } from '../../wasm/engine.js';
import { outputBytesOf, type Plan } from '../plan.js';
import type { Destination, Strip } from '../types.js';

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
export function interleavedDestination(engine: Engine, plan: Plan, data: Samples): Destination {
  const [copyBytes, address] = openArray(engine, data);
  const copy = (bytes: Uint8Array, at: number, { samples, position }: Strip): void =>
    copyBytes(bytes, at, outputBytesOf(plan, samples), outputBytesOf(plan, position));
  return {
    copy,
    put: (from, strip) => copy(engine.bytes, from, strip),
    addressOf: ({ position }) => address && address + outputBytesOf(plan, position),
  };
}
