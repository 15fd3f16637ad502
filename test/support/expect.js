import { decode, PnmError } from 'pnm-wasm';
import { assert, expect } from 'vitest';
import { bytes, difference } from './bytes.js';
import { fileOf } from './images.js';
import { scalarConvert } from './scalar-convert.js';

/** The PnmError that an action throws. */
export function faultOf(action) {
  try {
    action();
  } catch (error) {
    expect(error).toBeInstanceOf(PnmError);
    return error;
  }
  return expect.fail('nothing was thrown');
}

export function decodeText(string, options) {
  return decode(bytes(string), options);
}

/** Each warning as 'CODE@offset'. */
export function marks({ warnings }) {
  return warnings.map(({ code, offset }) => `${code}@${offset}`);
}

/** Much faster than `toEqual`, and says where. */
export function expectSamples(actual, expected, label) {
  assert.isUndefined(difference(actual, expected), label);
}

export function expectScalarResult(image, options, file = fileOf(image)) {
  const { magic, width, height, channels, maxval } = image;
  const label = `${magic} ${width}x${height}x${channels} maxval ${maxval} ${JSON.stringify(options)}`;
  expectSamples(decode(file, options).data, scalarConvert(image, options).data, label);
}

export function range(first, last) {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}
