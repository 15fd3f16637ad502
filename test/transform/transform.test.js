import {
  convert,
  createWorkspace,
  decode,
  decodeAll,
  decodeFrom,
  PnmReader,
  statistics,
  transform,
  transformFrom,
} from 'pnm-wasm';
import { describe, expect, test } from 'vitest';
import { bytes, chunksOf, sourceOf, streamed, text, utf16 } from '../support/bytes.js';
import { expectSamples, faultOf, marks, range } from '../support/expect.js';
import { expectFormula } from '../support/expect-formula.js';
import { fileOf, headerOf, MAGICS, randomImage, randomOptions } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { FILTERS, giveNeededRange, randomCrop, randomSide, randomStages, tamed } from '../support/random-stages.js';
import { scalarConvert } from '../support/scalar-convert.js';
import { cropOf } from '../support/scalar-transform.js';
import { sized } from '../support/sizes.js';

const random = createRandom(31);
const sideOf = () => randomSide(random);
const gray = (width, ...samples) => bytes(`P2 ${width} ${samples.length / width} 255 ${samples.join(' ')} `);
const floats = (width, ...samples) => ({
  width,
  height: samples.length / width,
  channels: 1,
  data: Float32Array.from(samples),
});

describe.each(MAGICS)('%s', (magic) => {
  test('all options together round the real-number result', () => {
    for (let turn = 0; turn < sized(40, 150); turn++) {
      const image = tamed(randomImage(random, { magic, width: sideOf(), height: sideOf() }));
      expectFormula(image, { ...randomStages(random, image), type: randomOptions(random).type });
    }
  });

  test('crop alone is exact, with any decode option', () => {
    for (let turn = 0; turn < sized(25, 100); turn++) {
      const image = randomImage(random, { magic, width: sideOf(), height: sideOf() });
      const options = { ...randomOptions(random), crop: randomCrop(random, image) };
      const expected = scalarConvert(cropOf(image, options.crop), options);
      if (expected) expectSamples(transform(fileOf(image), options).data, expected.data);
    }
  });

  test('bytes, a decoded image, a workspace and a stream in any chunks all agree', async () => {
    const workspace = createWorkspace({ inputBytes: 1e6, outputBytes: 1e6 });
    for (let turn = 0; turn < sized(15, 60); turn++) {
      const image = randomImage(random, { magic, width: sideOf(), height: sideOf() });
      const options = {
        ...randomStages(random, image),
        ...randomOptions(random),
        ...(image.magic === 'P7' && { color: 'stored' }),
      };
      giveNeededRange(options, image);
      const file = fileOf(image);
      const expected = transform(file, options);
      const sizes = () => random.between(1, random.pick([3, 500]));
      for (const source of [streamed(chunksOf(file, sizes)), sourceOf(file, sizes), new Blob([file]), file]) {
        expect(await transformFrom(source, options), JSON.stringify([options, `${source}`, headerOf(image)])).toEqual(
          expected,
        );
      }
      expectSamples(transform(decode(file, { planar: random.chance(0.5) }), options).data, expected.data);
      workspace.input.set(file);
      const into = new expected.data.constructor(
        workspace.output.buffer,
        workspace.output.byteOffset,
        expected.data.length,
      );
      expectSamples(transform(workspace.input.subarray(0, file.length), { ...options, into }).data, expected.data);
    }
  });

  test('a damaged file gives what its recovered image would', async () => {
    for (let turn = 0; turn < sized(15, 60); turn++) {
      const image = randomImage(random, { magic, width: sideOf(), height: sideOf() });
      const cut = fileOf(image).slice(0, random.between(headerOf(image).length, fileOf(image).length));
      const options = { ...randomStages(random, image), mode: 'recover' };
      const expected = transform(decode(cut, { mode: 'recover' }), options).data;
      expectSamples(transform(cut, options).data, expected);
      expectSamples(
        (
          await transformFrom(
            sourceOf(cut, () => 7),
            options,
          )
        ).data,
        expected,
      );
    }
  });
});

test.each([
  [3000, 2, 1, 1],
  [2, 3000, 3, 2],
  [1, 1, 300, 200],
  [3, 700, 5, 1500],
  sized([2, 4000, 2, 3999], [2, 40000, 2, 39999]),
  sized([300, 200, 31, 17], [700, 600, 31, 17]),
  [sized(40000, 100000), 3, 7, 2],
])('%ix%i to %ix%i', (width, height, toWidth, toHeight) => {
  for (const filter of sized([random.pick(FILTERS)], FILTERS)) {
    for (const fixed of [{ magic: 'P6', maxval: 255 }, { magic: 'Pf' }]) {
      const image = randomImage(random, { ...fixed, width, height });
      if (fixed.magic === 'Pf') image.data = image.data.map(random.fraction);
      expectFormula(image, { resize: { width: toWidth, height: toHeight, filter } });
    }
  }
});

test('a flat image stays exactly flat, at what decode gives', () => {
  for (let turn = 0; turn < sized(75, 300); turn++) {
    const image = randomImage(random, { width: sideOf(), height: sideOf() });
    image.data = image.data.map((_, index) =>
      image.data instanceof Float32Array ? 0.5 : image.data[index % image.channels],
    );
    const type = random.pick(['uint8', 'uint16', 'float32']);
    const { data } = transform(fileOf(image), {
      type,
      resize: { width: sideOf(), height: sideOf(), filter: random.pick(FILTERS) },
    });
    const pixel = decode(fileOf(image), { type }).data;
    expectSamples(
      data,
      data.map((_, index) => pixel[index % image.channels]),
    );
  }
});

test.each([
  [{ width: 50 }, [50, 38]],
  [{ height: 1 }, [1, 1]],
  [{ width: 10, height: 99 }, [10, 99]],
  [{ width: 50, height: 50, fit: 'inside' }, [50, 38]],
  [{ width: 500, height: 30, fit: 'inside' }, [40, 30]],
  [{ width: 500, height: 500, fit: 'inside' }, [100, 75]],
  [{ height: 500, fit: 'inside' }, [100, 75]],
  [{ width: 9, fit: 'cover' }, [9, 7]],
])('100x75 with %j is %j', (resize, size) => {
  const { width, height } = transform(bytes('P4 100 75\n', new Uint8Array(13 * 75)), { resize });
  expect([width, height]).toEqual(size);
});

test("'cover' takes the centre, and the default filter depends on whether a side grows", () => {
  const resize = { width: 2, height: 1, fit: 'cover' };
  expect([...transform(gray(5, 1, 2, 3, 4, 5), { resize }).data]).toEqual([2, 3]);
  expect([...transform(gray(2, 1, 2, 3, 4, 5, 6, 7, 8), { resize, range: 'auto' }).range]).toEqual([1, 8]);
  expect([...transform(gray(4, 0, 0, 200, 200), { resize: { width: 2 } }).data]).toEqual([0, 200]);
  expect([...transform(gray(2, 0, 200), { resize: { width: 4, height: 1 } }).data]).toEqual([0, 50, 150, 200]);
});

test('black and white becomes gray when it is averaged', () => {
  const file = bytes('P1 2 1 01');
  expect(transform(file, { resize: { width: 1 } })).toMatchObject({
    maxval: 255,
    tupleType: 'GRAYSCALE',
    data: Uint8Array.of(128),
  });
  expect(transform(file, { resize: { width: 1, filter: 'nearest' } })).toMatchObject({
    maxval: 1,
    tupleType: 'BLACKANDWHITE',
  });
});

test('what is transparent does not bleed', () => {
  const image = { width: 2, height: 1, data: Uint8Array.of(255, 0, 0, 255, 0, 255, 0, 0) };
  expect([...transform(image, { resize: { width: 1 } }).data]).toEqual([255, 0, 0, 128]);
});

test.each([
  [[-3e38, 0, 3e38], 'auto'],
  [[0, 2 ** -148, 2 ** -147], 'auto'],
  [[1000, 1000.0625, 1000.125], 'auto'],
  [
    [-Infinity, 31, 62],
    [0, 62],
  ],
  [
    [Number.NaN, 31, 0],
    [62, 0],
  ],
])('%j with range %j is black, gray and white', (samples, range) => {
  expect([...transform(floats(3, ...samples), { range, type: 'uint8' }).data]).toEqual([0, 128, 255]);
  const { data } = transform(floats(3, ...samples), { range });
  expect([data[0], data[2]]).toEqual([0, 1]);
});

test('normalize follows color, and comes before planar', () => {
  const normalize = { mean: [0.5, 0, 1], std: 0.5 };
  expect([...transform(gray(2, 0, 255), { normalize, color: 'rgb', planar: true }).data]).toEqual([-1, 1, 0, 2, -2, 0]);
  for (const channels of [1, 3, 4, 7, 1500]) {
    const image = randomImage(random, { magic: 'P7', tupleType: '', channels, width: 9, height: 3 });
    const mean = range(1, channels).map(random.fraction);
    const expected = convert(image, { type: 'float32' }).data.map(
      (value, index) => Math.fround(value - Math.fround(mean[index % channels])) / 4,
    );
    expectSamples(transform(fileOf(image), { normalize: { mean, std: 4 } }).data, expected);
  }
});

test('repairs, warnings and offsets are those of decode', async () => {
  const options = { range: 'auto', crop: { left: 1, top: 1, width: 2, height: 1 } };
  for (const file of [bytes('P5 3 2 100\r\n\r\nabc\r\nZ'), utf16('P2 3 2 100 1 2 3 4 10 90 junk')]) {
    for (const result of [
      transform(file, options),
      await transformFrom(sourceOf(file), options),
      await transformFrom(new Blob([file]), options),
    ]) {
      expect([result.range, marks(result), result.bytesRead]).toEqual([
        [10, 90],
        marks(decode(file)),
        decode(file).bytesRead,
      ]);
    }
  }
  expect(faultOf(() => transform(bytes('P5 3 2 100\nAAAAAz'), options))).toMatchObject({
    code: 'BAD_SAMPLE',
    offset: 16,
  });
  expect(() =>
    transform({ width: 3, height: 2, channels: 1, maxval: 9, data: Uint8Array.of(0, 0, 0, 0, 0, 10) }, options),
  ).toThrow('image.data[5] is 10');
});

test('maxBytes counts the output and working rows, before anything else', async () => {
  const tall = bytes('P5 10 100000 255\n', new Uint8Array(1e6));
  const options = { resize: { width: 5, height: 5 }, maxBytes: 5000 };
  expect((await transformFrom(sourceOf(tall), options)).data).toHaveLength(25);
  expect((await transformFrom(new Blob([tall]), { ...options, range: 'auto' })).data).toHaveLength(25);
  await expect(transformFrom(sourceOf(tall), { ...options, range: 'auto' })).rejects.toThrow("range 'auto' must hold");
  for (const [head, more] of [
    ['P5 1 1 255\n', { resize: { width: 1e5, height: 1e5 } }],
    ['P5 2000000000 1 255\n', { resize: { width: 1 } }],
    ['P5 2000000000 1 255\n', { resize: { width: 1 }, maxBytes: Infinity }],
    ['P5 9000 2000000000 255\n', { resize: { width: 1, height: 1 }, maxBytes: 1e7, mode: 'recover' }],
  ]) {
    expect(faultOf(() => transform(bytes(head), more)).code).toBe('LIMIT_EXCEEDED');
  }
  expect(faultOf(() => transform(bytes('P5 9000 9000 255\n'), { range: 'auto' })).code).toBe('TRUNCATED');
});

test.each([
  [{ crop: 1 }, TypeError, 'crop'],
  [{ crop: { left: 0, top: 0, width: 1 } }, TypeError, 'crop.height'],
  [{ crop: { left: -1, top: 0, width: 1, height: 1 } }, RangeError, 'crop.left'],
  [{ crop: { left: 1, top: 0, width: 2, height: 1 } }, RangeError, 'which is 2x1'],
  [{ range: 'all' }, TypeError, 'range'],
  [{ range: [0, Infinity] }, RangeError, 'range'],
  [{ range: [1] }, RangeError, 'range'],
  [{ resize: {} }, TypeError, 'resize'],
  [{ resize: { width: 0 } }, RangeError, 'resize.width'],
  [{ resize: { width: 1, fit: 'outside' } }, TypeError, 'resize.fit'],
  [{ resize: { shortSide: 0 } }, RangeError, 'resize.shortSide'],
  [{ resize: { shortSide: 4, fit: 'fill' } }, TypeError, 'resize.shortSide and resize.fit'],
  [{ resize: { shortSide: 4, width: 4 } }, TypeError, 'give both or neither'],
  [{ resize: { shortSide: 4, width: 4, height: 5 } }, RangeError, 'makes the image 8x4, so a centre of 4x5'],
  [{ noData: '0' }, TypeError, 'noData'],
  [
    { noData: 0, resize: { width: 1, filter: 'bicubic' } },
    TypeError,
    "noData cannot be used with resize.filter 'bicubic'",
  ],
  [{ background: 'white' }, TypeError, 'background'],
  [{ background: 255 }, RangeError, 'background'],
  [{ background: [1, 0] }, RangeError, 'background has 2 numbers'],
  [{ background: [1, 0, 0] }, RangeError, "color 'rgb'"],
  [{ resize: { width: 1, filter: 'lanczos' } }, TypeError, 'resize.filter'],
  [{ resize: { width: 1, filter: 'box' } }, TypeError, 'must be one of area, bilinear'],
  [{ maxval: 0 }, RangeError, 'maxval'],
  [{ maxval: 65536 }, RangeError, 'maxval'],
  [{ maxval: 9, type: 'uint8' }, TypeError, "maxval stands in place of type, so type cannot be 'uint8'"],
  [{ maxval: 9, normalize: { mean: 0, std: 1 } }, TypeError, 'normalize gives floats, so there can be no maxval'],
  [{ normalize: { mean: 0, std: 0 } }, RangeError, 'normalize.std'],
  [{ normalize: { std: 1 } }, TypeError, 'normalize.mean'],
  [{ normalize: { mean: [0, 0, 0], std: 1 } }, RangeError, 'normalize.mean has 3'],
  [{ normalize: { mean: 0, std: 1 }, type: 'uint8' }, TypeError, 'type'],
])('%j is refused', (options, Kind, words) => {
  expect(() => transform(gray(2, 0, 1), options)).toThrow(Kind);
  expect(() => transform(gray(2, 0, 1), options)).toThrow(words);
});

test.each(['crop', 'range', 'noData', 'resize', 'background', 'maxval', 'normalize'])(
  'calls that do not transform refuse %s',
  async (name) => {
    for (const call of [decode, decodeAll, decodeFrom, (file, options) => new PnmReader(file, options)]) {
      await expect(async () => call(gray(1, 0), { [name]: {} })).rejects.toThrow(`cannot do ${name}; use transform`);
    }
    expect(() => transform(text(gray(1, 0)))).toThrow('input must be');
  },
);

test('statistics', () => {
  expect(statistics(bytes('P3 2 1 999 1 5 0 3 5 999 '))).toEqual([
    { min: 1, max: 3, mean: 2, std: 1, count: 2, nonFinite: 0 },
    { min: 5, max: 5, mean: 5, std: 0, count: 2, nonFinite: 0 },
    { min: 0, max: 999, mean: 499.5, std: 499.5, count: 2, nonFinite: 0 },
  ]);
  expect(statistics(floats(1, Number.NaN))).toEqual([
    { min: NaN, max: NaN, mean: NaN, std: NaN, count: 0, nonFinite: 1 },
  ]);
  for (const magic of MAGICS) {
    const image = randomImage(random, { magic, width: 501, height: sized(50, 150) });
    if (image.data instanceof Float32Array)
      image.data = image.data.map((sample) => (sample === 1 ? Infinity : 1e6 + random.fraction()));
    const samples = [...image.data.filter((_, index) => index % image.channels === image.channels - 1)];
    const finite = samples.filter(Number.isFinite).sort((first, second) => first - second);
    const mean = finite.reduce((sum, sample) => sum + sample) / finite.length;
    const std = Math.sqrt(finite.reduce((sum, sample) => sum + (sample - mean) ** 2, 0) / finite.length);
    for (const input of [fileOf(image), decode(fileOf(image), { planar: true })]) {
      const expected = {
        min: finite[0],
        max: finite.at(-1),
        mean: expect.closeTo(mean, 6),
        std: expect.closeTo(std, 6),
        count: finite.length,
      };
      expect(statistics(input).at(-1)).toEqual({ ...expected, nonFinite: samples.length - finite.length });
    }
  }
});
