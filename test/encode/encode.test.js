import fc from 'fast-check';
import { decode, encode } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { STRIP } from '../../src/wasm/constants.ts';
import { text } from '../support/bytes.js';
import { expectSamples, range } from '../support/expect.js';
import { isPlain, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { toPlanes } from '../support/scalar-convert.js';
import { scalarDecode } from '../support/scalar-decode.js';

const row = (channels, maxval, ...samples) => ({
  width: samples.length / channels,
  height: 1,
  channels,
  maxval,
  data: (maxval > 255 ? Uint16Array : Uint8Array).from(samples),
});
const floats = { width: 1, height: 2, channels: 1, data: Float32Array.of(1, 2) };

test('decode after encode is the identity', () => {
  fc.assert(
    fc.property(fc.nat(), fc.boolean(), (seed, planar) => {
      const { magic, scale: _, ...image } = randomImage(createRandom(seed));
      const given = planar ? { ...image, planar, data: toPlanes(image.data, image.channels) } : image;
      const file = encode(given, { plain: isPlain(magic) });
      expect(decode(file, { mode: 'strict' })).toMatchObject(image);
      expectSamples(scalarDecode(file).data, image.data);
    }),
    { numRuns: 600 },
  );
});

test.each([
  [row(1, 1, 0, 1, 0), {}, 'P4\n3 1\n\xa0'],
  [row(1, 1, 0, 1, 0), { plain: true }, 'P1\n3 1\n101\n'],
  [row(1, 1, 0, 1), { format: 'pgm' }, 'P5\n2 1\n1\n\0\x01'],
  [row(1, 1000, 258), {}, 'P5\n1 1\n1000\n\x01\x02'],
  [row(1, 9, 7), { format: 'ppm', plain: true, comments: ['hi'] }, 'P3\n# hi\n1 1\n9\n7 7 7\n'],
  [{ ...row(1, 255, 65), data: Uint16Array.of(65) }, {}, 'P5\n1 1\n255\nA'],
  [floats, {}, 'Pf\n1 2\n-1.0\n\0\0\0\x40\0\0\x80\x3f'],
  [row(1, 2, 1), { format: 'pfm' }, 'Pf\n1 1\n-1.0\n\0\0\0\x3f'],
  [
    { width: 1, height: 1, data: Uint8ClampedArray.of(97, 98, 99, 100) },
    {},
    'P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\nabcd',
  ],
])('writes these very bytes (%#)', (image, options, expected) => {
  expect(text(encode(image, options))).toBe(expected);
});

test('packBits equals the scalar formula around its vector and strip sizes', () => {
  const random = createRandom(6);
  for (const width of [...range(1, 70), ...range(STRIP - 9, STRIP + 9)]) {
    const image = randomImage(random, { magic: 'P4', width, height: 2 });
    const rowBytes = Math.ceil(width / 8);
    const expected = new Uint8Array(rowBytes * 2);
    image.data.forEach((sample, index) => {
      const column = index % width;
      expected[Math.floor(index / width) * rowBytes + (column >> 3)] |= (1 - sample) << (7 - (column % 8));
    });
    expectSamples(encode(image).subarray(-expected.length), expected, `width ${width}`);
  }
});

test.each(['P1', 'P2', 'P3'])('%s lines have at most 70 characters', (magic) => {
  const image = randomImage(createRandom(7), { magic, width: 200, height: 3, maxval: 65535 });
  const lines = text(encode(image, { plain: true, comments: ['é'.repeat(200)] })).split('\n');
  expect(Math.max(...lines.map((line) => line.length))).toBe(70);
});

test.each(['pgm', 'pam'])('a comment in %s can start no field', (format) => {
  const comments = ['a\nWIDTH 9\r9 9\r\nENDHDR'];
  const image = decode(encode(row(1, 255, 65), { format, comments }), { mode: 'strict' });
  expect([image.width, image.header.comments]).toEqual([1, ['a', 'WIDTH 9', '9 9', 'ENDHDR']]);
});

test.each([
  [{ ...row(3, 255, 1, 2, 3), height: 2 }, {}, 'image.data has length 3'],
  [row(1, 100, 1, 101), {}, 'image.data[1] is 101, above maxval 100'],
  [row(1, 1, 2), {}, 'above maxval 1'],
  [row(3, 255, 1, 2, 3), { format: 'pgm' }, 'would drop'],
  [row(4, 255, 1, 2, 3, 4), { format: 'ppm' }, 'would drop'],
  [row(1, 255, 1), { format: 'pbm' }, 'only maxval 1'],
  [floats, { format: 'pgm' }, 'cannot hold floats'],
  [floats, { comments: ['x'] }, 'comments'],
  [row(2, 255, 1, 2), { plain: true }, 'plain'],
  [row(1, 255, 1), { format: 'png' }, 'format'],
  [row(1, 255, 1), { comments: 'x' }, 'comments'],
  [{ ...row(1, 255, 1), tupleType: 'A\nWIDTH 9' }, {}, 'tupleType'],
  [{ ...row(1, 255, 1), tupleType: 'A'.repeat(300) }, {}, 'tupleType'],
  [{ ...row(1, 255, 1), tupleType: 'RGB' }, {}, 'does not fit'],
  [{ ...row(1, 255, 1), maxval: 256 }, {}, 'image.maxval'],
  [{ ...row(1, 255, 1), data: [1] }, {}, 'image.data'],
  [null, {}, 'image'],
])('refuses what would be wrong (%#)', (image, options, words) => {
  expect(() => encode(image, options)).toThrow(words);
});
