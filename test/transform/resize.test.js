// Each way that a resize can take, and what is hard for each.
import { decode, encode, rescale, transform, transformFrom } from 'pnm-wasm';
import { describe, expect, test } from 'vitest';
import { bytes, chunksOf, streamed } from '../support/bytes.js';
import { expectSamples, faultOf, range } from '../support/expect.js';
import { expectFormula } from '../support/expect-formula.js';
import { randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { FILTERS } from '../support/random-stages.js';
import { sized } from '../support/sizes.js';

const random = createRandom(83);
const pam = (tupleType, channels, maxval) => ({ magic: 'P7', tupleType, channels, maxval });
const KINDS = {
  bytes: { magic: 'P5', maxval: 255 },
  words: { magic: 'P5', maxval: 65535 },
  'an odd maxval': { magic: 'P5', maxval: 40000 },
  floats: { magic: 'Pf' },
  'gray and alpha': pam('GRAYSCALE_ALPHA', 2, 255),
  'CMYK and alpha': pam('CMYK_ALPHA', 5, 1000),
};

function noise(kind, width, height) {
  const image = randomImage(random, { ...kind, width, height });
  if (kind.magic === 'Pf') image.data = image.data.map(random.fraction);
  return image;
}

const SOME_KINDS = ['bytes', 'words', 'floats', 'gray and alpha'];

describe.each(sized(SOME_KINDS, Object.keys(KINDS)))('%s', (name) => {
  test.each([
    ['many rows under each', 5, 1100, 4, 5],
    ['more than pairs can add', 3, 9000, 2, 2],
    ['many columns under each', 1100, 5, 5, 4],
    ['weights too large for 16 bits', 1, 40001, 1, 30011],
    ['several bands of weights', 2, 2500, 3, 4100],
    ['a ring that wraps', sized(700, 3000), 130, 9, 47],
  ])('%s: %ix%i to %ix%i', (_, width, height, toWidth, toHeight) => {
    const image = noise(KINDS[name], width, height);
    for (const filter of sized([random.pick(FILTERS)], FILTERS)) {
      const type = random.pick(['uint8', 'uint16', 'float32']);
      expectFormula(image, { type, resize: { width: toWidth, height: toHeight, filter } });
    }
  });
});

test.each(['area', 'bilinear', 'bicubic'])(
  'rows too many for the ring are summed chunk by chunk, with %s',
  (filter) => {
    const [width, height] = [6000, 4500];
    const column = noise(KINDS.bytes, 1, height);
    const wide = { ...column, width, data: new Uint8Array(width * height) };
    for (const [row, sample] of column.data.entries()) wide.data.fill(sample, row * width, (row + 1) * width);
    const options = { type: 'float32', resize: { width: 1, height: 3, filter } };
    const expected = transform(column, options).data;
    expectFormula(column, options);
    expect([...transform(wide, options).data]).toEqual([...expected].map((value) => expect.closeTo(value, 4)));
  },
);

test.each(FILTERS)(
  'black and white noise, the hardest for whole numbers, is rounded as real numbers are by %s',
  (filter) => {
    for (const toWidth of [23, 41, 97, 301, 700, 1511]) {
      const image = noise({ magic: random.pick(['P5', 'P6']), maxval: 255 }, 701, 11);
      image.data = image.data.map((sample) => (sample < 128 ? 0 : 255));
      expectFormula(image, { resize: { width: toWidth, height: random.pick([9, 11, 19]), filter } });
    }
  },
);

test('every whole number stays what rescale makes of it, where the image is flat', () => {
  for (const [maxval, newMax] of [
    [255, 100],
    [100, 255],
    [1000, 255],
    [4095, 65535],
    [65535, 255],
    [40000, 65535],
    [3, 65535],
  ]) {
    // Each column is flat, and only the height changes.
    const row = range(0, maxval);
    const Kind = maxval > 255 ? Uint16Array : Uint8Array;
    const image = {
      width: row.length,
      height: 7,
      channels: 1,
      maxval,
      data: Kind.from(range(1, 7).flatMap(() => row)),
    };
    const expected = rescale({ ...image, height: 1, data: Kind.from(row) }, newMax).data;
    for (const filter of FILTERS) {
      const { data } = transform(image, { maxval: newMax, resize: { width: row.length, height: 3, filter } });
      expectSamples(data.subarray(row.length, row.length * 2), expected, `${maxval} to ${newMax} with ${filter}`);
    }
  }
});

test.each([0.3, -0, 3.4028234e38, -3e38, 1e-42, Infinity])('floats that are all %d stay so', (value) => {
  const flat = (width, height, channels) => ({
    width,
    height,
    channels,
    data: new Float32Array(width * height * channels).fill(value),
  });
  for (const filter of ['area', 'bilinear', 'nearest']) {
    expect(transform(flat(23, 17, 1), { resize: { width: 7, height: 40, filter } }).data).toEqual(flat(7, 40, 1).data);
  }
});

test('flat floats with alpha stay exactly flat', () => {
  for (let turn = 0; turn < sized(10, 50); turn++) {
    const pixel = Float32Array.from(range(1, 4), random.fraction);
    const image = { width: 9, height: 7, channels: 4, data: new Float32Array(252).map((_, index) => pixel[index % 4]) };
    const { data } = transform(image, { resize: { width: 4, height: 11, filter: random.pick(FILTERS) } });
    expectSamples(
      data,
      data.map((_, index) => pixel[index % 4]),
    );
  }
});

test("'bicubic' overshoots at an edge, which only a file of floats keeps", () => {
  const resize = { width: 8, height: 1, filter: 'bicubic' };
  const edge = bytes('P2 4 1 200 0 0 200 200 ');
  expect([...transform(edge, { resize }).data]).toEqual([0, 0, 0, 41, 159, 200, 200, 200]);
  expect(Math.max(...transform(edge, { resize, type: 'float32' }).data)).toBe(1);
  expect(transform(decode(edge, { type: 'float32' }), { resize }).data[5]).toBeCloseTo(140 / 131, 6);
});

test("'nearest' finds a bad sample in a row that it has no use for", () => {
  const file = bytes('P5 1000 900 100\n', new Uint8Array(899999), 'z');
  expect(faultOf(() => transform(file, { resize: { width: 1, height: 1, filter: 'nearest' } })).code).toBe(
    'BAD_SAMPLE',
  );
});

test('resizes that take turns do not disturb one another, nor does one that stalls', async () => {
  const stalled = transformFrom(new ReadableStream({ start: (source) => source.enqueue(bytes('P5 9 9 255\nabc')) }), {
    resize: { width: 2 },
  });
  const jobs = range(1, sized(60, 300)).map(() => {
    const file = encode(noise(random.pick(Object.values(KINDS)), random.between(1, 60), random.between(1, 60)));
    return { file, options: { resize: { width: random.between(1, 50), filter: random.pick(FILTERS) } } };
  });
  const results = jobs.map(({ file, options }) =>
    transformFrom(streamed(chunksOf(file, () => random.between(1, 700))), options),
  );
  const expected = jobs.map(({ file, options }) => transform(file, options));
  expect(await Promise.race([stalled, Promise.all(results)])).toEqual(expected);
});

test('rows that would have to be made up are refused at the first that is missing', () => {
  const { code, message } = faultOf(() =>
    transform(bytes('P5 1 2000000000 255\n'), { mode: 'recover', resize: { width: 1, height: 1 } }),
  );
  expect([code, message]).toEqual(['LIMIT_EXCEEDED', expect.stringContaining('2000000000 missing bytes')]);
});

test.each([
  [701, 97],
  [1512, 224],
  [40, 131],
  [3001, 13],
])("'bicubic' takes bytes to floats in whole numbers, from %i rows to %i, within a millionth", (height, toHeight) => {
  const options = { type: 'float32', resize: { width: 19, height: toHeight, filter: 'bicubic' } };
  const image = noise(KINDS.bytes, 19, height);
  image.data = image.data.map((sample) => (sample < 128 ? 0 : 255));
  expectFormula(image, options);
  const flat = { ...image, width: 256, data: new Uint8Array(256 * height).map((_, index) => index % 256) };
  const { data } = transform(flat, { ...options, resize: { ...options.resize, width: 256 } });
  expectSamples(
    data,
    data.map((_, index) => (index % 256) / 255),
  );
});

test('normalised planes that a resize makes itself are what normalising its interleaved result gives', () => {
  for (let turn = 0; turn < sized(50, 200); turn++) {
    const kind = random.pick([
      ...Object.values(KINDS),
      { magic: 'P6', maxval: 255 },
      pam('RGB_ALPHA', 4, 255),
      pam('SPECTRUM', 40, 9),
    ]);
    const image = noise(kind, random.between(1, 50), random.between(1, 50));
    const resize = { width: random.pick([1, 3, 33, 700]), height: random.between(1, 40), filter: random.pick(FILTERS) };
    const color = image.channels > 5 ? 'stored' : random.pick(['stored', 'gray', 'rgb', 'rgba']);
    const options = { resize, color, type: 'float32', mirror: random.chance(0.3) };
    const { data, channels } = transform(image, options);
    const [mean, std] = [0, 0.5].map((least) => range(1, channels).map(() => least + random.fraction()));
    const planes = transform(image, { ...options, planar: true, normalize: { mean, std } }).data;
    const pixels = data.length / channels;
    const wrong = planes.findIndex((sample, index) => {
      const channel = Math.floor(index / pixels);
      const expected = (data[(index % pixels) * channels + channel] - mean[channel]) / std[channel];
      return !(Math.abs(sample - expected) < 1e-6);
    });
    expect(wrong, JSON.stringify([kind, options])).toBe(-1);
  }
});

test('black and white are exactly -1 and 1 in planes with a mean and a deviation of a half', () => {
  const options = { resize: { width: 3, height: 1 }, normalize: { mean: 0.5, std: 0.5 }, planar: true };
  expect([...transform(bytes('P3 1 1 255 0 255 0 '), options).data]).toEqual([-1, -1, -1, 1, 1, 1, -1, -1, -1]);
});

test.each(['bilinear', 'bicubic', 'area'])('with %s, the worst stripes of bytes keep within 1e-4', (filter) => {
  const toFloats = (image, resize) => transform(image, { resize: { ...resize, filter }, type: 'float32' }).data;
  for (let turn = 0; turn < sized(6, 150); turn++) {
    const [length, newLength] = [random.between(5, 130), random.between(5, 9)];
    for (const side of ['width', 'height']) {
      const shape = { width: 1, height: 1, channels: 1, [side]: length };
      const resize = { width: 1, height: 1, [side]: newLength };
      // The error of the result's third sample, against the same stripes as floats.
      const errorOf = (data) => {
        const exact = toFloats({ ...shape, data: Float32Array.from(data, (sample) => sample / 255) }, resize)[2];
        return toFloats({ ...shape, data }, resize)[2] - Math.min(1, Math.max(0, exact));
      };
      // One white stripe shows whether its weight was rounded up. On black, a negative weight would be clamped away.
      const withOneWhite = (at) => new Uint8Array(length).fill(64).fill(255, at, at + 1);
      const worst = Uint8Array.from({ length }, (_, at) => (errorOf(withOneWhite(at)) > 0 ? 255 : 0));
      expect(Math.abs(errorOf(worst)), `${side} ${length} to ${newLength}`).toBeLessThan(1e-4);
    }
  }
});
