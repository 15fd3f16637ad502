import type { Owned, Samples } from './types.js';
import { BYTE, FLOAT, WORD } from './wasm/constants.js';

/** A kind of sample, which is also its size in bytes. */
export type SampleSize = typeof BYTE | typeof WORD | typeof FLOAT;

const SIZES: Record<string, SampleSize | undefined> = {
  Uint8Array: BYTE,
  Uint8ClampedArray: BYTE,
  Uint16Array: WORD,
  Float32Array: FLOAT,
};

/** Works where `instanceof` does not: on arrays from another realm, such as a frame or a test sandbox. */
function tagOf(value: unknown): string {
  return (value as Uint8Array | undefined)?.[Symbol.toStringTag] as string;
}

/** The sample size of an array, or undefined if it is no array of samples. */
export function sizeOf(value: unknown): SampleSize | undefined {
  return SIZES[tagOf(value)];
}

/** The highest maxval that samples of this size can have. */
export function fullScale(size: SampleSize): number {
  return size === BYTE ? 255 : size === WORD ? 65535 : 1;
}

export function arrayOfSize(
  size: SampleSize,
): Uint8ArrayConstructor | Uint16ArrayConstructor | Float32ArrayConstructor {
  return size === BYTE ? Uint8Array : size === WORD ? Uint16Array : Float32Array;
}

export function bytesOf(view: Samples): Uint8Array {
  return view.constructor === Uint8Array
    ? (view as Uint8Array)
    : new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** The value as a plain Uint8Array, or undefined if it is not bytes. */
export function asBytes(value: unknown): Uint8Array | undefined {
  if (sizeOf(value) === BYTE) return bytesOf(value as Uint8Array);
  return /ArrayBuffer$/.test(tagOf(value)) ? new Uint8Array(value as ArrayBuffer) : undefined;
}

export function kindOf(value: unknown): string {
  return tagOf(value) ?? (value === null ? 'null' : typeof value);
}

export function joined(parts: readonly Uint8Array[]): Owned<Uint8Array> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** A view whose buffer was transferred has length 0, which would pass for the end of the input. */
export function checkAttached(input: ArrayLike<number>, length: number): void {
  if (input.length < length) {
    throw new TypeError('The input was transferred or shrunk before all of it was read; transfer a copy instead');
  }
}
