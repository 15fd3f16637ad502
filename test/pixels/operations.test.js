import { convert, decode, invert, promote, rescale, toImageData } from 'pnm-wasm';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { STRIP } from '../../src/wasm/constants.ts';
import { decodeText, expectSamples, range } from '../support/expect.js';
import { fileOf, randomImage, randomOptions } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { scalarConvert, toPlanes } from '../support/scalar-convert.js';

const random = createRandom(10);

test('convert gives what decode would have, from interleaved or planar samples', () => {
  for (const _ of range(1, 500)) {
    const [image, options] = [randomImage(random), randomOptions(random)];
    if (!scalarConvert(image, options)) continue;
    const file = fileOf(image);
    const stored = decode(file, { planar: random.chance(0.5) });
    const converted = convert(stored, options);
    expect(converted).toEqual(decode(file, options));
    expect(converted.data.buffer).not.toBe(stored.data.buffer);
  }
});

test('planes are interleaved across strips', () => {
  for (const [width, channels] of [
    [STRIP / 4 + 3, 3],
    [2, STRIP / 2 + 5],
  ]) {
    const image = randomImage(random, { magic: 'P7', tupleType: '', maxval: 999, width, height: 1, channels });
    expectSamples(convert({ ...image, planar: true, data: toPlanes(image.data, channels) }).data, image.data);
  }
});

test('rescale changes the array and the tuple type as needed', () => {
  const image = decodeText('P1 2 1 01');
  expect(rescale(image, 1000)).toMatchObject({ maxval: 1000, tupleType: 'GRAYSCALE', data: Uint16Array.of(1000, 0) });
  expect(rescale(decodeText('P2 2 1 1000 499 500 '), 1).data).toEqual(Uint8Array.of(0, 1));
  expect(() => rescale(image, 65536)).toThrow('maxval');
  expect(() => rescale({ ...image, data: Uint8Array.of(0, 2) }, 9)).toThrow('image.data[1] is 2');
});

test('promote goes up only', () => {
  const gray = promote(decodeText('P1 2 1 01'), { format: 'pgm', maxval: 15 });
  expect(gray).toMatchObject({ tupleType: 'GRAYSCALE', data: Uint8Array.of(15, 0) });
  const color = promote(decodeText('P2 1 1 2 1 '), { format: 'ppm', maxval: 255 });
  expect(color).toMatchObject({ channels: 3, tupleType: 'RGB', data: Uint8Array.of(128, 128, 128) });
  expect(() => promote(color, { format: 'pgm' })).toThrow(RangeError);
  expect(() => promote(gray, { maxval: 14 })).toThrow(RangeError);
  expect(() => promote(convert(color, { color: 'rgba' }), {})).toThrow('no alpha');
});

test.each([200, 1000])('invert leaves alpha, around its vector and strip sizes, at maxval %i', (maxval) => {
  for (const width of [...range(1, 20), ...range(-2, 2).map((more) => Math.round(STRIP / 5) + more)]) {
    const image = randomImage(random, { magic: 'P7', tupleType: 'CMYK_ALPHA', channels: 5, maxval, width, height: 1 });
    const expected = image.data.map((sample, index) => (index % 5 === 4 ? sample : maxval - sample));
    expectSamples(invert(image).data, expected);
    expectSamples(invert({ ...image, planar: true, data: toPlanes(image.data, 5) }).data, toPlanes(expected, 5));
  }
});

test('invert takes floats from 1', () => {
  expect([...invert({ width: 2, height: 1, channels: 1, data: Float32Array.of(0.25, 3) }).data]).toEqual([0.75, -2]);
});

describe('toImageData', () => {
  afterEach(() => vi.unstubAllGlobals());

  test('copies only where it must', () => {
    vi.stubGlobal('ImageData', function ImageData(data, width, height) {
      Object.assign(this, { data, width, height });
    });
    const rgba = decodeText('P2 1 1 3 1 ', { type: 'uint8', color: 'rgba' });
    expect(toImageData(rgba).data.buffer).toBe(rgba.data.buffer);
    const shared = new Uint8Array(new SharedArrayBuffer(4));
    expect(toImageData({ ...rgba, data: shared }).data.buffer).toBeInstanceOf(ArrayBuffer);
    expect(toImageData(decodeText('P2 1 1 3 1 ')).data).toEqual(Uint8ClampedArray.of(85, 85, 85, 255));
  });

  test('says what to do where there is no ImageData', () => {
    expect(() => toImageData(decodeText('P1 1 1 0'))).toThrow('convert(image');
  });
});
