import { convert, encode } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { text } from '../support/bytes.js';
import { expectSamples, range } from '../support/expect.js';
import { createRandom } from '../support/random.js';
import { scalarConvert } from '../support/scalar-convert.js';
import { wrongDecoding, wrongRescaling } from '../support/scaling.js';

/** For each remainder of 10000, the blue whose share of gray leaves it, or just less. */
const BLUES = [];
for (const blue of range(0, 1999)) for (const more of range(0, 4)) BLUES[((1145 * blue) % 10000) + more] = blue;
const PARTS = range(0, 15).map((part) => [Math.max(1, part * 4096), part * 4096 + 4095]);

test.each(PARTS)('every value of maxvals %i to %i, to every type and to a random maxval', (first, last) => {
  const random = createRandom(first);
  const wrong = range(first, last).map(
    (maxval) => wrongDecoding(maxval) ?? wrongRescaling(maxval, random.between(1, 65535)),
  );
  expect(wrong.filter(Boolean)).toEqual([]);
});

test('every value between every two 8-bit maxvals', () => {
  const wrong = range(1, 255).flatMap((maxval) => range(1, 255).map((newMax) => wrongRescaling(maxval, newMax)));
  expect(wrong.filter(Boolean)).toEqual([]);
});

test('the gray of every 8-bit colour', () => {
  const data = new Uint8Array(3 * 2 ** 24);
  const expected = new Uint8Array(2 ** 24);
  for (let color = 0; color < expected.length; color++) {
    const [red, green, blue] = [color >> 16, (color >> 8) & 255, color & 255];
    data.set([red, green, blue], color * 3);
    expected[color] = Math.floor((2989 * red + 5866 * green + 1145 * blue + 5000) / 10000);
  }
  expectSamples(convert({ width: 4096, height: 4096, channels: 3, data }, { color: 'gray' }).data, expected);
});

test('the byte of every float from 0 to 1', () => {
  const data = new Float32Array(2 ** 22);
  const bits = new Uint32Array(data.buffer);
  let wrong = 0;
  const one = 0x3f800000;
  for (let first = 0; first <= one; first += data.length) {
    // Only a few may lie above 1, or the image would need a range.
    for (let index = 0; index < bits.length; index++) bits[index] = (first + index) % (one + 1000);
    const bytes = convert({ width: data.length, height: 1, channels: 1, data }, { type: 'uint8' }).data;
    for (let index = 0; index < bytes.length; index++)
      wrong += +(bytes[index] !== Math.floor(Math.min(1, data[index]) * 255 + 0.5));
  }
  expect(wrong).toBe(0);
});

test('float gray of every 8-bit colour, and 16-bit gray on both sides of every rounding point', () => {
  const colors = new Uint8Array(3 * 2 ** 24).map((_, index) => Math.floor(index / 3) >> ((index % 3) * 8));
  const random = createRandom(5);
  const words = new Uint16Array(3 * 2 ** 24);
  for (let at = 0; at < words.length; at += 3) {
    // Every green, with a blue that puts the sum at a half or just below it.
    const [red, green] = [random.between(0, 65535), (at / 3) % 65536];
    const blue = BLUES[(15000 - ((2989 * red + 5866 * green) % 10000)) % 10000];
    words.set([red, green, blue + 2000 * random.between(0, 31)], at);
  }
  for (const [data, type] of [
    [colors, 'float32'],
    [words, 'float32'],
    [words, 'uint16'],
  ]) {
    const image = {
      width: 4096,
      height: 4096,
      channels: 3,
      maxval: data === words ? 65535 : 255,
      tupleType: 'RGB',
      data,
    };
    expectSamples(convert(image, { type, color: 'gray' }).data, scalarConvert(image, { type, color: 'gray' }).data);
  }
});

test('every sample as text', () => {
  const data = Uint16Array.from(range(0, 65535));
  const lines = text(encode({ width: 1, height: 65536, channels: 1, data }, { plain: true })).split('\n');
  expect(lines.slice(3, -1).join()).toBe(data.join());
});
