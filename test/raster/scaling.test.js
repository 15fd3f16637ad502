import { expect, test } from 'vitest';
import { range } from '../support/expect.js';
import { createRandom } from '../support/random.js';
import { wrongDecoding, wrongRescaling } from '../support/scaling.js';
import { sized } from '../support/sizes.js';

const random = createRandom(2);
const EDGES = range(1, 16).flatMap((bits) => [2 ** bits - 1, 2 ** bits, 2 ** bits + 1].filter((one) => one < 65536));
const SAMPLED = [...EDGES, 65534, ...range(1, sized(20, 100)).map(() => random.between(1, 65535))];

test('decoding equals pamdepth for every value of sampled maxvals', () => {
  expect([...range(1, 300), ...SAMPLED].map(wrongDecoding).filter(Boolean)).toEqual([]);
});

test('rescale equals pamdepth between sampled maxvals', () => {
  const wrong = EDGES.flatMap((maxval) => SAMPLED.map((newMax) => wrongRescaling(maxval, newMax)));
  expect(wrong.filter(Boolean)).toEqual([]);
});
