import { convert } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { expectSamples, range } from '../support/expect.js';
import { createRandom } from '../support/random.js';
import { wrongDecoding, wrongRescaling } from '../support/scaling.js';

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
