import {
  convert,
  decode,
  decodeFrom,
  decodeHeader,
  encode,
  PnmReader,
  PnmWriter,
  repair,
  rescale,
  toImageData,
  transform,
} from 'pnm-wasm';
import { decodeFiles } from 'pnm-wasm/node';
import { encodePng, pngStream } from 'pnm-wasm/png';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { bytes, sourceOf } from '../support/bytes.js';
import { faultOf, marks } from '../support/expect.js';
import { fileOf } from '../support/images.js';
import { collect } from '../support/streams.js';

const pfmOf = (samples, scale = -1, width = 1) =>
  fileOf({ magic: 'Pf', width, height: samples.length / width, channels: 1, scale, data: Float32Array.from(samples) });
const type = 'uint8';
const FILE_CALLS = {
  decode: (file) => decode(file, { type }),
  decodeFrom: (file) =>
    decodeFrom(
      sourceOf(file, () => 3),
      { type: 'uint16', color: 'rgba' },
    ),
  'a reader': (file) => new PnmReader(file, { type }).readImage(),
  'a resize': (file) => transform(file, { type, resize: { width: 2, height: 2, filter: 'nearest' } }),
  'a mirror with a maxval': (file) => transform(file, { maxval: 15, mirror: true }),
  pngStream: (file) => new Response(pngStream(file)).arrayBuffer(),
  async 'a thread'(file) {
    const [{ error }] = await collect(decodeFiles([{ bytes: file }], { type, threads: 1 }));
    if (error) throw error;
  },
};
const IMAGE_CALLS = {
  convert: (image) => convert(image, { type }),
  rescale: (image) => rescale(image, 1000),
  transform: (image) => transform(image, { type, resize: { width: 2 } }),
  encodePng: (image) => encodePng(image),
  toImageData(image) {
    vi.stubGlobal('ImageData', class {});
    onTestFinished(() => vi.unstubAllGlobals());
    return toImageData(image);
  },
};

describe.each([
  ['a sparse depth map', pfmOf([0, 0, 0, Number.NaN, Infinity, 0.5, 12, 80]), true],
  ['negative floats, big-endian', pfmOf([-0.5, -0.25, 1], 1), true],
  ['a scale of 4', pfmOf([0.5, 0.25], -4), true],
  ['a lamp over just half', pfmOf([0.5, 1, 1.0000001, 900, Infinity, -0]), false],
])('%s', (_, file, isRefused) => {
  const outcomeOf = async (call, input) => {
    try {
      await call(input);
      return 'taken';
    } catch (error) {
      expect(error.message).toContain('range');
      return error.code ?? error.name;
    }
  };
  test.each(Object.entries(FILE_CALLS))('through %s', async (_, call) => {
    expect(await outcomeOf(call, file)).toBe(isRefused ? 'BAD_SAMPLE' : 'taken');
  });
  test.each(Object.entries(IMAGE_CALLS))('decoded, through %s', async (_, call) => {
    expect(await outcomeOf(call, decode(file))).toBe(isRefused ? 'RangeError' : 'taken');
    expect(await outcomeOf(call, transform(file, { range: [0, 1] }))).toBe('taken');
  });
});

test('a range of 0 to 1 clamps, and so does recover mode, with a warning', () => {
  const file = pfmOf([0.5, 12, 80]);
  expect([...transform(file, { range: [0, 1], type }).data]).toEqual([128, 255, 255]);
  expect(marks(decode(file, { type, mode: 'recover' }))).toEqual(['BAD_SAMPLE@10']);
});

test('one sample decides among many strips', () => {
  const samples = Array(200_000).fill(0.5, 0, 100_000).fill(2, 100_000);
  expect(decode(pfmOf(samples, -1, 500), { type }).data).toHaveLength(200_000);
  samples[0] = 0;
  expect(faultOf(() => decode(pfmOf(samples, -1, 500), { type })).code).toBe('BAD_SAMPLE');
});

test('half floats are judged too, and alpha, noData and what is cropped off are not', () => {
  expect(faultOf(() => decode(bytes('Ph 1 1 1\n\x49\0'), { type })).code).toBe('BAD_SAMPLE');
  const data = Float32Array.of(0.5, 7, 0, 7);
  expect([...convert({ width: 2, height: 1, channels: 2, data }, { type }).data]).toEqual([128, 255, 0, 255]);
  const planes = { width: 2, height: 1, channels: 2, planar: true, data: Float32Array.of(7, 0, 1, 1) };
  expect(() => convert(planes, { type, planar: true })).toThrow('range');
  expect([...transform(pfmOf([-1, -1, 1]), { type, noData: -1 }).data]).toEqual([0, 0, 255]);
  expect([...transform(pfmOf([1, 9, 9]), { type, crop: { left: 0, top: 0, width: 1, height: 1 } }).data]).toEqual([
    255,
  ]);
});

test('a reader judges the image at its last row', () => {
  const reader = new PnmReader(pfmOf([5, 6, 7]), { type });
  reader.readHeader();
  expect([...reader.readRows(2)]).toEqual([255, 255]);
  expect(faultOf(() => reader.readRows(1)).code).toBe('BAD_SAMPLE');
});

test.each([
  [{ range: 'auto' }, -1],
  [{ normalize: { mean: 0, std: 2 } }, -1],
  [{ mirror: true }, -4],
])('after %j, a PFM is written with a scale of %d', (options, scale) => {
  const result = structuredClone(transform(pfmOf([1, 2], 4), options));
  expect([result.header.scale, decodeHeader(encode(result)).scale]).toEqual([4, scale]);
});

describe.each(['1\n', '1  \n'])('a PFM of libvips whose scale is %j', (scale) => {
  const file = bytes(`Pf\n#vips2ppm - 2026\n1 2\n${scale}\x3e\x80\0\0\x3f\x40\0\0`);

  test('has its top row first, also once it is repaired', () => {
    const { data, header } = decode(file);
    expect([[...data], header.rowOrder]).toEqual([[0.25, 0.75], 'top-first']);
    expect([...decode(repair(file).bytes, { mode: 'strict' }).data]).toEqual([0.25, 0.75]);
    expect(decodeHeader(file, { rowOrder: 'bottom-first' }).rowOrder).toBe('bottom-first');
  });

  test('is not copied upside down, row by row', () => {
    const writer = new PnmWriter(() => {});
    expect(() => writer.writeHeader(decodeHeader(file))).toThrow('rowOrder');
    writer.writeHeader(decodeHeader(file), { rowOrder: 'top-first' });
  });
});
