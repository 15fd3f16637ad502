// What models and depth maps need: shortSide, 'contain', background, noData and 'robust'.
import { readFileSync } from 'node:fs';
import { decode, encode, statistics, transform, transformFrom } from 'pnm-wasm';
import { decodeFile } from 'pnm-wasm/node';
import { pngStream } from 'pnm-wasm/png';
import { describe, expect, test } from 'vitest';
import { bytes, sourceOf } from '../support/bytes.js';
import { run } from '../support/command.js';
import { expectSamples, range } from '../support/expect.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const random = createRandom(97);
const row = (maxval, ...samples) => bytes(`P2 ${samples.length} 1 ${maxval} ${samples.join(' ')} `);
const floats = (width, data, channels = 1) => ({
  width,
  height: data.length / width / channels,
  channels,
  data: Float32Array.from(data),
});
const samplesOf = (input, options) => [...transform(input, options).data];
/** Black text on a clear ground. */
const TEXT = encode({ width: 3, height: 1, data: Uint8Array.of(0, 0, 0, 255, 0, 0, 0, 51, 0, 0, 0, 0) });

test.each([
  [4, [1, 2]],
  [5, [2, 3]],
  [7, [2, 3]],
  [9, [4, 5]],
])("the centre of %i pixels is torchvision's", (width, expected) => {
  const resize = { shortSide: 1, width: 2, height: 1 };
  expect(samplesOf(row(9, ...range(0, width - 1)), { resize })).toEqual(expected);
});

test('shortSide alone floors the longer side', () => {
  const image = { width: 500, height: 375, channels: 1, data: new Uint8Array(187500) };
  expect(transform(image, { resize: { shortSide: 256 } })).toMatchObject({ width: 341, height: 256 });
});

test("'contain' enlarges too, and its padding is normalised like the picture", () => {
  const resize = { width: 2, height: 5, fit: 'contain' };
  expect(samplesOf(row(255, 9), { resize })).toEqual([0, 0, 9, 9, 9, 9, 0, 0, 0, 0]);
  expect(samplesOf(row(255, 0), { resize, background: 1, normalize: { mean: 0.5, std: 0.5 } }).slice(0, 4)).toEqual([
    1, 1, -1, -1,
  ]);
});

test('background shows through, and alpha is gone unless color adds it', () => {
  expect(transform(TEXT, { background: 1 })).toMatchObject({
    tupleType: 'RGB',
    data: Uint8Array.of(0, 0, 0, 204, 204, 204, 255, 255, 255),
  });
  expect(samplesOf(TEXT, { background: [1, 0, 0], color: 'rgba' }).slice(4)).toEqual([204, 0, 0, 255, 255, 0, 0, 255]);
});

test('red, green and blue serve as the background of gray and CMYK too', () => {
  const options = { background: [1, 0, 1], color: 'rgb' };
  const clear = (tupleType, channels) => ({ width: 1, height: 1, channels, tupleType, data: new Uint8Array(channels) });
  expect(samplesOf(clear('GRAYSCALE_ALPHA', 2), options)).toEqual([255, 0, 255]);
  expect(samplesOf(clear('CMYK_ALPHA', 5), options)).toEqual([255, 0, 255]);
  expect(samplesOf(clear('GRAYSCALE_ALPHA', 2), { ...options, color: 'gray' })).toEqual([105]);
  expect(samplesOf(row(255, 7), { ...options, resize: { width: 1, height: 2, fit: 'contain' } })).toEqual([
    7, 7, 7, 255, 0, 255,
  ]);
  expect(samplesOf(row(255, 0, 9), { ...options, noData: 0, range: [0, 9] })).toEqual([255, 0, 255, 255, 255, 255]);
});

test('missing samples count for nothing', () => {
  const depths = row(65535, 0, 1000, 0, 0, 3000, 2000);
  const resize = { width: 3, height: 1 };
  expect(samplesOf(depths, { noData: 0, resize })).toEqual([1000, 0, 2500]);
  expect(samplesOf(depths, { noData: 0, resize, range: 'auto', background: 0.2, type: 'uint8' })).toEqual([0, 51, 191]);
  expect(samplesOf(floats(4, [Infinity, 2, Number.NaN, -9999]), { noData: -9999, resize: { width: 2 } })).toEqual([
    2, -9999,
  ]);
  expect(statistics(depths, { noData: 0 })).toMatchObject([{ min: 1000, max: 3000, mean: 2000, nonFinite: 0 }]);
  expect(statistics(row(9, 0, 1, 3), { noData: 0 })).toEqual([
    { min: 1, max: 3, mean: 2, std: 1, count: 2, nonFinite: 0 },
  ]);
  for (const call of [transform, statistics])
    expect(() => call(TEXT, { noData: 0 })).toThrow('noData is for an image of one channel');
});

test('a flat depth map with holes stays exactly flat', () => {
  const holed = floats(
    40,
    range(1, 1200).map(() => (random.chance(0.3) ? Infinity : 0.7)),
  );
  const { data } = transform(holed, { noData: Number.NaN, resize: { width: 7, filter: 'bilinear' } });
  expect(new Set(data)).toEqual(new Set([Math.fround(0.7)]));
});

describe("'robust'", () => {
  test.each([
    ['noise', () => random.fraction()],
    ['a ramp', (index) => index / 2 ** 21],
    ['stripes of every other column', (index) => (index % 2) / 2 + random.fraction() / 2],
    ['a sparse scan', () => (random.chance(0.002) ? random.fraction() : Number.NaN)],
  ])('of %s is near the true percentiles, and the same from every source', async (_, sampleAt) => {
    const image = floats(
      1024,
      Float32Array.from({ length: 2 ** 21 }, (_, index) => sampleAt(index)),
    );
    const options = { range: 'robust', resize: { width: 2 } };
    const found = transform(image, options).range;
    expect(found).toEqual([expect.closeTo(0.01, 2), expect.closeTo(0.99, 2)]);
    const file = encode(image);
    expect(transform(file, options).range).toEqual(found);
    expect(
      (
        await transformFrom(
          sourceOf(file, () => random.between(1, 99999)),
          options,
        )
      ).range,
    ).toEqual(found);
    expect((await decodeFile(scratch().write('a', file), options)).range).toEqual(found);
  });

  test("leaves alpha out, and is 'auto' where its two ends are equal", () => {
    const data = Uint8Array.from({ length: 2e6 }, (_, index) => (index % 2 ? 255 : 100 + (index % 50)));
    expect(transform({ width: 1000, height: 1000, channels: 2, data }, { range: 'robust' }).range).toEqual([100, 148]);
    expect(transform(row(9, 1, ...Array(999).fill(5), 8), { range: 'robust' }).range).toEqual([1, 8]);
  });
});

test('pngStream takes them all', async () => {
  const options = { range: 'robust', noData: 0, background: 1, resize: { width: 4, height: 4, fit: 'contain' } };
  const folder = scratch({
    'a.png': Buffer.from(await new Response(pngStream(row(255, 0, 10, 20), options)).arrayBuffer()),
  });
  await run(folder, 'convert @a.png @b.pgm');
  expectSamples(decode(readFileSync(folder.at('b.pgm'))).data, transform(row(255, 0, 10, 20), options).data);
});

describe('the command', () => {
  const converted = async (input, flags) => {
    const folder = scratch({ a: input });
    const { status, err } = await run(folder, `convert @a ${flags}`);
    const name = flags.split(' ')[0].slice(1);
    return { status, err, samples: status ? undefined : [...decode(readFileSync(folder.at(name))).data] };
  };
  const redsOf = ({ out }) => out.match(/(?<=38;2;)\d+/g).map(Number);

  test('advises --background, and refuses to drop an alpha that matters', async () => {
    expect(await converted(TEXT, '@b.ppm')).toMatchObject({
      status: 1,
      err: expect.stringContaining('add --background white to'),
    });
    expect((await converted(TEXT, '@b.pgm')).err).toContain('--background white --color gray');
    expect(await converted(TEXT, '@b.ppm --color rgb')).toMatchObject({
      status: 1,
      err: expect.stringMatching(/error: .*not all .* opaque.*--background/),
    });
    expect((await converted(TEXT, '@b.ppm --color rgb --crop 1x1')).err).toBe('');
    expect(await converted(TEXT, '@b.pgm --background white --color gray')).toEqual({
      status: 0,
      err: '',
      samples: [0, 204, 255],
    });
    expect((await converted(TEXT, '@b.ppm --background #ff8000')).samples.slice(6)).toEqual([255, 128, 0]);
  });

  test('counts the samples that are not finite once, though a range reads them twice', async () => {
    const map = encode(floats(4, [Infinity, 10, Number.NaN, 30]));
    expect((await converted(map, '@b.pgm --range auto')).err).toMatch(
      /^a: warning: 2 of 4 samples are not finite.*--no-data nan/,
    );
    expect(await converted(map, '@b.pgm --range auto --no-data nan --maxval 9')).toMatchObject({
      err: expect.stringContaining('note: 2 of 4'),
      samples: [0, 0, 0, 9],
    });
    expect((await converted(map, '@b.pfm')).err).toBe('');
  });

  test.each([
    ['--short-side 4 --resize 2x2 --fit cover', '--short-side and --fit'],
    ['--short-side 4 --resize 2', 'WIDTHxHEIGHT'],
    ['--resize 2 --filter bicubic --no-data 0', '--no-data cannot be used with --filter bicubic'],
    ['--background red', 'white, black'],
    ['--no-data none', "'nan'"],
  ])('%s is bad usage', async (flags, words) => {
    expect(await converted(TEXT, `@b.pam ${flags}`)).toMatchObject({ status: 2, err: expect.stringContaining(words) });
  });

  test.each([1, 3])(
    'show is not put off by one bright pixel, and shows infinity as missing: %i channels',
    async (channels) => {
      const levels = range(0, 399)
        .map((index) => (index % 20) / 19)
        .with(1, 50)
        .with(2, Infinity);
      const stdin = encode(
        floats(
          20,
          levels.flatMap((level) => Array(channels).fill(level)),
          channels,
        ),
      );
      for (const input of ['@a', '-']) {
        const shown = await run(scratch({ a: stdin }), `show ${input}`, { stdin });
        expect([0, 1, 2, 10, 19].map((column) => redsOf(shown)[column])).toEqual([0, 255, 0, 134, 255]);
        expect(shown.err).toMatch(/range 0 to 1 .*not finite; such samples are shown as missing/s);
      }
    },
  );

  test('show sees past a patch of 65535, and pads with the background', async () => {
    const stdin = encode({
      width: 20,
      height: 20,
      channels: 1,
      data: Uint16Array.from(range(0, 399), (index) => (index ? 1000 + (index % 20) * 10 : 65535)),
    });
    for (const input of ['@a', '-']) {
      const shown = await run(scratch({ a: stdin }), `show ${input} --resize 22x20 --fit contain --background 0.2`, {
        stdin,
      });
      expect([0, 1, 2, 20, 21].map((column) => redsOf(shown)[column])).toEqual([51, 255, 13, 255, 51]);
    }
  });
});

test.each(['auto', 'robust'])("a blank page stays white in the range '%s'", (range) => {
  const { data, range: found } = transform(
    { width: 2, height: 1, channels: 1, data: Uint8Array.of(255, 255) },
    { range },
  );
  expect([[...data], found]).toEqual([
    [255, 255],
    [0, 255],
  ]);
});

test.each([
  [Uint16Array, 65535, 'area'],
  [Uint16Array, 4000, 'nearest'],
  [Float32Array, Number.NaN, 'area'],
  [Float32Array, -1, 'nearest'],
])('padding is marked as missing, in a %o with noData %d', (Kind, noData, filter) => {
  const image = { width: 1, height: 1, channels: 1, data: Kind.of(7) };
  const { data } = transform(image, { noData, resize: { width: 3, height: 1, fit: 'contain', filter } });
  expect([...data]).toEqual([noData, 7, noData]);
});
