import type { Owned, Samples } from './types.js';
import { BYTE, FLOAT, WORD } from './wasm/constants.js';

/** The size of a sample in bytes. Four-byte samples are floats, and the others are whole numbers. */
export type SampleSize = typeof BYTE | typeof WORD | typeof FLOAT;

export const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

const SIZES: Record<string, SampleSize> = {
  Uint8Array: BYTE,
  Uint8ClampedArray: BYTE,
  Uint16Array: WORD,
  Float32Array: FLOAT,
};

/**
 * The name of a value's built-in class, or else its type. Unlike `instanceof`, this works on arrays from another
 * realm, such as an iframe or a test sandbox.
 */
export function kindOf(value: unknown): string {
  if (value === null) return 'null';
  const tagged = value as { [Symbol.toStringTag]?: string } | undefined;
  return tagged?.[Symbol.toStringTag] ?? typeof value;
}

export function isSamples(value: unknown): value is Samples {
  return SIZES[kindOf(value)] !== undefined;
}

export function sizeOf(samples: Samples): SampleSize {
  return SIZES[samples[Symbol.toStringTag]];
}

/** The highest maxval that samples of this size can have. */
export function fullScale(size: SampleSize): number {
  if (size === FLOAT) return 1;
  return size === WORD ? 65535 : 255;
}

interface SampleArrayClass {
  readonly name: string;
  new (length: number): Owned<Uint8Array | Uint16Array | Float32Array>;
  new (buffer: ArrayBuffer, byteOffset?: number, length?: number): Owned<Uint8Array | Uint16Array | Float32Array>;
}

export function arrayOfSize(size: SampleSize): SampleArrayClass {
  if (size === FLOAT) return Float32Array;
  return size === WORD ? Uint16Array : Uint8Array;
}

function isPlainBytes(view: Samples): view is Uint8Array {
  return view.constructor === Uint8Array;
}

/** The same memory as a plain Uint8Array, which a Node `Buffer` is not: its `slice` does not copy. */
export function bytesOf(view: Samples): Uint8Array {
  return isPlainBytes(view) ? view : new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

function isArrayBuffer(value: unknown): value is ArrayBufferLike {
  return kindOf(value).endsWith('ArrayBuffer');
}

/** The value as a plain Uint8Array, or undefined if it is not bytes. */
export function asBytes(value: unknown): Uint8Array | undefined {
  if (isSamples(value) && sizeOf(value) === BYTE) return bytesOf(value);
  return isArrayBuffer(value) ? new Uint8Array(value) : undefined;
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

/** Makes every pixel from `start` to `end` a copy of the first, doubling the finished part each time. */
export function repeatFirstPixel(data: Samples, start: number, end: number, channels: number): void {
  for (let done = channels; start + done < end; done *= 2) {
    data.copyWithin(start + done, start, Math.min(start + done, end - done));
  }
}

/** A view whose buffer was transferred has length 0, which would pass for the end of the input. */
export function checkAttached(input: ArrayLike<number>, length: number): void {
  if (input.length < length) {
    throw new TypeError('The input was transferred or shrunk before all of it was read; transfer a copy instead');
  }
}
