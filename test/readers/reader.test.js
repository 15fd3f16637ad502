import fc from 'fast-check';
import { decode, decodeAll, PnmReader } from 'pnm-wasm';
import { describe, expect, test } from 'vitest';
import { bytes, sourceOf, text, utf16 } from '../support/bytes.js';
import { expectSamples, faultOf, marks } from '../support/expect.js';
import { fileOf, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { scalarConvert } from '../support/scalar-convert.js';
import { sized } from '../support/sizes.js';
import { cycling, streams } from '../support/streams.js';

describe('for any stream and any way of splitting it', () => {
  test('images and positions are those of decodeAll, and no byte beyond is asked for', () => {
    fc.assert(
      fc.property(streams, ({ input, options, sizes }) => {
        const source = sourceOf(input, cycling(sizes));
        const reader = new PnmReader(source, options);
        for (const image of decodeAll(input, options)) {
          expect(reader.readHeader()).toEqual(image.header);
          expect(source.furthestAsked).toBe(reader.position);
          expect(reader.readImage()).toEqual(image);
          expect([reader.position, source.furthestAsked]).toEqual([image.bytesRead, image.bytesRead]);
        }
        expect([reader.readImage(), reader.position]).toEqual([null, input.length]);
      }),
      { numRuns: 300 },
    );
  });

  test('two readers can take turns, a row at a time', () => {
    fc.assert(
      fc.property(streams, streams, (...both) => {
        const sides = both.map(({ input, options, sizes }) => {
          const reader = new PnmReader(sourceOf(input, cycling(sizes)), options);
          return { reader, header: reader.readHeader(), rows: [], image: decode(input, options) };
        });
        for (let turn = 0; turn < 5; turn++) for (const { reader, rows } of sides) rows.push([...reader.readRows(1)]);
        for (const { reader, header, rows, image } of sides) {
          expect((header.scale ? rows.reverse() : rows).flat()).toEqual([...image.data]);
          expect(reader.position).toBe(image.bytesRead);
        }
      }),
      { numRuns: 200 },
    );
  });
});

test('the sets of cuts through a short plain stream', () => {
  const input = bytes('P2 2 1 99 7#\n42 ');
  for (let cuts = 0; cuts < 2 ** (input.length - 1); cuts += sized(7, 1)) {
    const source = sourceOf(input, () => 32 - Math.clz32((cuts >> source.at) & -(cuts >> source.at)) || Infinity);
    const reader = new PnmReader(source);
    const seen = `${reader.readImage().data} ${reader.position} ${source.furthestAsked}`;
    if (seen !== '7,42 16 16') expect.fail(`cuts ${cuts.toString(2)} gave ${seen}`);
  }
});

test.each(['P6', 'P3'])('a large %s takes few reads', (magic) => {
  const image = randomImage(createRandom(4), { magic, maxval: 255, width: 500, height: 400 });
  const source = sourceOf(fileOf(image));
  expectSamples(new PnmReader(source).readImage().data, image.data);
  expect(source.reads).toBeLessThan(60);
});

test('very deep pixels may be split anywhere', () => {
  const image = randomImage(createRandom(14), { magic: 'P7', tupleType: 'RGB', width: 3, height: 1, channels: 1300 });
  const file = fileOf(image);
  for (const options of [{ planar: true }, { color: 'rgba' }]) {
    for (let size = 50; size < 3000; size += 50) {
      const { data } = new PnmReader(
        sourceOf(file, () => size),
        options,
      ).readImage();
      expectSamples(data, scalarConvert(image, options).data, `pieces of ${size}`);
    }
  }
});

test('a source may itself decode, and read', () => {
  const image = randomImage(createRandom(5), { magic: 'P3', maxval: 999, width: 300, height: 100 });
  const inner = sourceOf(fileOf(image), () => 1001);
  const source = {
    read(into) {
      const count = inner.read(into);
      new PnmReader(sourceOf(bytes('P2 3 1 9 1 2 3 ')), { color: 'rgba' }).readImage();
      return count;
    },
  };
  expectSamples(new PnmReader(source).readImage().data, image.data);
});

test('readHeader skips what is left, and readRows runs out at the end of the image', () => {
  const reader = new PnmReader(bytes('P2 1 3 9 1 2 3\nP5 1 3 255\nABC\n'));
  reader.readHeader();
  expect([...reader.readRows(1)]).toEqual([1]);
  expect(reader.readHeader().magic).toBe('P5');
  expect([2, 2, 2].map((count) => text(reader.readRows(count)))).toEqual(['AB', 'C', '']);
  expect([reader.readHeader(), reader.readHeader()]).toEqual([null, null]);
});

test('maxBytes limits a call, not the image', () => {
  const reader = new PnmReader(bytes('P5 2 3 255\nABCDEF'), { maxBytes: 2 });
  reader.readHeader();
  expect([1, 1].map((count) => text(reader.readRows(count)))).toEqual(['AB', 'CD']);
});

test('release gives back what was taken but not consumed, and ends the reader', () => {
  const reader = new PnmReader(bytes('P5 1 1 255\nArest'));
  reader.readImage();
  expect(text(reader.release())).toBe('rest');
  expect(() => reader.readHeader()).toThrow('released');
});

test('in recover mode, trailing text is a warning on the image before it', () => {
  const images = [...new PnmReader(sourceOf(bytes('P5 1 1 255\nA\nbye')), { mode: 'recover' })];
  expect(images.map(marks)).toEqual([['TRAILING_DATA@13']]);
});

test('what needs looking ahead points to the whole-input calls', () => {
  const crlf = faultOf(() => new PnmReader(bytes('P5 1 1 255\r\nA')).readImage());
  expect([crlf.code, crlf.message]).toEqual(['CRLF', expect.stringContaining('decodeFrom')]);
  const fault = faultOf(() => new PnmReader(utf16('P1 1 1 0')).readHeader());
  expect([fault.code, fault.message]).toEqual(['TEXT_ENCODING', expect.stringContaining('decodeFrom')]);
});

describe('failure', () => {
  test.each(['P', 'P5 1 1', 'P5 2 1 255\nA', 'P2 2 1 255\n1 '])('an end inside %j is TRUNCATED, for good', (input) => {
    const reader = new PnmReader(sourceOf(bytes(input)));
    const fault = faultOf(() => reader.readImage());
    expect([fault.code, fault.offset]).toEqual(['TRUNCATED', input.length]);
    expect(faultOf(() => reader.readHeader())).toBe(fault);
  });

  test("a source's error passes through, for good", () => {
    const error = new Error('disk');
    let calls = 0;
    const reader = new PnmReader({
      read() {
        calls++;
        throw error;
      },
    });
    for (const _ of [1, 2]) expect(() => reader.readHeader()).toThrow(error);
    expect(calls).toBe(1);
  });

  test("a caller's mistake costs no byte", () => {
    const reader = new PnmReader(sourceOf(bytes('P5 2 1 255\nAB')));
    expect(() => reader.readRows(1)).toThrow('readHeader');
    expect(() => reader.readImage(new Uint8Array(1))).toThrow('into');
    expect(() => reader.readRows(-1)).toThrow('count');
    expect(text(reader.readImage().data)).toBe('AB');
  });

  test.each([
    [{ read: async () => 0 }, 'AsyncPnmReader'],
    [{ read: () => 1e9 }, 'from 0 to'],
    [new ReadableStream(), 'AsyncPnmReader'],
  ])('a wrong source is named (%#)', (source, words) => {
    expect(() => new PnmReader(source).readHeader()).toThrow(words);
  });
});
