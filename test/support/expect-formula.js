import { transform } from 'pnm-wasm';
import { expect } from 'vitest';
import { fileOf, headerOf } from './images.js';
import { scalarTransform } from './scalar-transform.js';

/** `transform` rounds the real-number result, but for a few hundredths of a step or a millionth of a float. Floats that are made of 8 bits keep 1e-4. */
export function expectFormula(image, options) {
  const label = `${headerOf(image)} ${JSON.stringify(options)}`;
  const result = transform(fileOf(image), options);
  const { width, height, channels, range, values, magnifies } = scalarTransform(image, options);
  expect([result.width, result.height, result.channels, result.range], label).toEqual([width, height, channels, range]);
  const isFloat = result.data instanceof Float32Array;
  const wrong = values.findIndex((value, index) => {
    const sample = result.data[index];
    const leeway = magnifies[Math.floor(index / channels)];
    if (leeway === Infinity) return false;
    if (!isFloat)
      return !(Math.abs(sample - Math.min(1, Math.max(0, value || 0)) * result.maxval) < 0.5 + 0.03 * leeway);
    if (!Number.isFinite(value)) return !Object.is(sample, value);
    return !(Math.abs(sample - value) <= (image.maxval === 255 ? 1e-4 : 1e-6) * leeway * Math.max(1, Math.abs(value)));
  });
  expect(wrong, `${label}: ${result.data[wrong]}, not ${values[wrong]}`).toBe(-1);
}
