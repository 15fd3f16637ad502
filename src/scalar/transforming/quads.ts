// From four rows to quads, and back to rows of finished samples, which lie end to end.

import { FLOAT, LEAST_OPACITY, QUAD_BYTES } from '../../wasm/constants.js';
import { clamp, type Memory, roundToEven, snapped, storeSample, transpose } from '../memory.js';

/** Four rows of `count` floats to `count` quads. */
export const rowsToQuads = transpose.bind(undefined, FLOAT);

/**
 * Divides each pixel's colours by the alpha that follows them, where they lie. Each quotient is snapped, and clamped: with
 * negative weights, alpha may come out near zero where the colours do not.
 */
export function divideByAlpha(
  { view }: Memory,
  at: number,
  pixels: number,
  colors: number,
  maxval: number,
  snap: number,
): void {
  for (let pixel = 0; pixel < pixels; pixel++, at += (colors + 1) * QUAD_BYTES) {
    for (let color = 0; color < colors * QUAD_BYTES; color += FLOAT) {
      const alpha = view.getFloat32(at + colors * QUAD_BYTES + (color % QUAD_BYTES), true);
      const quotient = Math.fround(view.getFloat32(at + color, true) / Math.fround(alpha + LEAST_OPACITY));
      view.setFloat32(at + color, snapped(clamp(quotient, maxval), snap), true);
    }
  }
}

/** Multiplies quads by the factor in doubles, clamps them, and rounds them half up, where they lie. NaN becomes 0. */
export function roundExactly({ view }: Memory, at: number, count: number, factor: number, newMax: number): void {
  for (const end = at + count * QUAD_BYTES; at < end; at += FLOAT) {
    view.setFloat32(at, Math.floor(clamp(view.getFloat32(at, true) * factor, newMax) + 0.5), true);
  }
}

function quadsToRows(
  view: DataView,
  from: number,
  to: number,
  count: number,
  gap: number,
  size: number,
  finish: (mean: number) => number,
): void {
  for (let row = 0; row < 4; row++) {
    for (let column = 0; column < count; column++, to += size) {
      storeSample(view, to, size, finish(view.getFloat32(from + column * gap + row * FLOAT, true)));
    }
  }
}

/** Gives `(quad / maxval - mean) / std` of quads that lie `gap` bytes apart. With `clamps`, they first keep within 0 to maxval. */
export function quadsToFloats(
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  gap: number,
  maxval: number,
  clamps: boolean,
  mean: number,
  std: number,
): void {
  const origin = Math.fround(mean * maxval);
  const divisor = Math.fround(std * maxval);
  const factor = Math.fround(1 / (std * maxval));
  quadsToRows(view, from, to, count, gap, FLOAT, (sample) => {
    const clamped = clamps && (sample < 0 || sample > maxval) ? clamp(sample, maxval) : sample;
    const shifted = Math.fround(clamped - origin);
    // A product is faster where nothing is clamped. But only a quotient gives the very floats that `decode` does.
    return clamps || std === 1 ? shifted / divisor : shifted * factor;
  });
}

/** Multiplies by the factor in 32-bit floats, rounds and clamps. The products must be finite, and below 2^22. */
export function quadsToWholeNumbers(
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  size: number,
  factor: number,
  newMax: number,
): void {
  quadsToRows(view, from, to, count, QUAD_BYTES, size, (mean) =>
    roundToEven(clamp(Math.fround(mean * factor), newMax)),
  );
}
