// Vitest compares typed arrays key by key, which takes seconds for a picture.
import { expect } from 'vitest';

const bytesOf = (view) => Buffer.from(view.buffer, view.byteOffset, view.byteLength);

/** Arrays that differ are left to Vitest, which says where. */
function areSameSamples(actual, expected) {
  if (!ArrayBuffer.isView(actual) || actual.constructor !== expected?.constructor) return undefined;
  return actual.length > 0 && bytesOf(actual).equals(bytesOf(expected)) ? true : undefined;
}

expect.addEqualityTesters([areSameSamples]);
