import { decode, transform, transformFrom } from 'pnm-wasm';
import { pngStream } from 'pnm-wasm/png';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { bytes, chunksOf, streamed } from '../support/bytes.js';
import { expectSamples } from '../support/expect.js';
import { fileOf, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { randomStages } from '../support/random-stages.js';
import { sized } from '../support/sizes.js';

function flipped({ data, width, channels, planar }) {
  const step = planar ? 1 : channels;
  return data.map((_, index) => {
    const column = Math.floor(index / step) % width;
    return data[index + (width - 1 - 2 * column) * step];
  });
}

function attempt(call) {
  try {
    return call();
  } catch (error) {
    return { message: error.message };
  }
}

function expectMirrored(input, options, label) {
  const plain = attempt(() => transform(input, options));
  const mirrored = attempt(() => transform(input, { ...options, mirror: true }));
  expect({ ...mirrored, data: undefined }, label).toEqual({ ...plain, data: undefined });
  if (plain.data) expectSamples(mirrored.data, flipped(plain), label);
  return plain.data !== undefined;
}

test('with any other options, the result is exactly that without it, turned round', () => {
  let results = 0;
  for (let seed = 0; seed < sized(300, 4000); seed++) {
    const random = createRandom(seed);
    const image = randomImage(random);
    const file = fileOf(image);
    const options = {
      ...(random.chance(0.8) && randomStages(random, image)),
      ...random.pick([{}, { type: 'uint8' }, { type: 'uint16' }, { type: 'float32' }, { maxval: 1000 }]),
      color: random.pick(['stored', 'gray', 'rgb', 'rgba']),
      planar: random.chance(0.3),
      mode: 'recover',
    };
    const input = random.pick([file, decode(file), file.subarray(0, -random.between(1, 5))]);
    if (expectMirrored(input, options, `seed ${seed}`)) results++;
  }
  expect(results).toBeGreaterThan(sized(200, 3000));
});

test.each([
  ['rows longer than a strip', { magic: 'P6', width: 50001, height: 3 }, {}],
  ['many chunks, bottom first', { magic: 'PF', width: 101, height: 300 }, {}],
  ['a bitmap', { magic: 'P4', width: 1001, height: 200 }, {}],
  ['very deep pixels', { magic: 'P7', width: 3, height: 2, channels: 1500, tupleType: '' }, {}],
  ['a resize in two passes', { magic: 'P5', width: 3000, height: 2 }, { resize: { width: 3, height: 3000 } }],
  ['an extreme ratio', { magic: 'P5', width: 900, height: 900 }, { resize: { width: 3 }, maxBytes: 40000 }],
])('%s', (_, shape, options) => {
  expect(expectMirrored(fileOf(randomImage(createRandom(1), shape)), options)).toBe(true);
});

test('streams and PNG take it', async () => {
  const file = bytes('P5 3 2 255\nABCDEF');
  expect((await transformFrom(streamed(chunksOf(file, () => 2)), { mirror: true })).data).toEqual(bytes('CBAFED'));
  const png = await new Response(pngStream(file, { mirror: true })).arrayBuffer();
  expect(`${await sharp(png).toColourspace('b-w').raw().toBuffer()}`).toBe('CBAFED');
});

test('it must be true or false, and only true is refused by decode', () => {
  const file = bytes('P5 2 1 255\nAB');
  expect(() => transform(file, { mirror: 1 })).toThrow('mirror must be one of false, true');
  expect(() => decode(file, { mirror: true })).toThrow('cannot do mirror; use transform');
  expect(decode(file, { mirror: false })).toEqual(transform(file, { mirror: false }));
});
