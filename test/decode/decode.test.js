import { runInNewContext } from 'node:vm';
import { decode, decodeAll } from 'pnm-wasm';
import { describe, expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { decodeText, faultOf, marks } from '../support/expect.js';

const pam = (type, depth, raster) =>
  `P7\nWIDTH 1\nHEIGHT 1\nDEPTH ${depth}\nMAXVAL 255\nTUPLTYPE ${type}\nENDHDR\n${raster}`;

test('an image is plain data', () => {
  const image = decodeText('P6 1 1 255\nabc');
  const shape = { width: 1, height: 1, channels: 3, maxval: 255, tupleType: 'RGB' };
  const header = { ...shape, magic: 'P6', comments: [], headerLength: 11, rowOrder: 'top-first' };
  expect(image).toStrictEqual({ ...shape, header, data: Uint8Array.of(97, 98, 99), bytesRead: 14, warnings: [] });
  expect(structuredClone(image)).toEqual(image);
});

test.each([
  ['P1 3 1\n0 11', {}, Uint8Array.of(1, 0, 0)],
  ['P4 3 2\n\xbf\x5f', { type: 'uint8' }, Uint8Array.of(0, 255, 0, 255, 0, 255)],
  ['P2 3 1 2\n0 1 2\n', { type: 'uint8' }, Uint8Array.of(0, 128, 255)],
  ['P5 2 1 4095\n\x0f\xff\x08\x00', { type: 'uint16' }, Uint16Array.of(65535, 32776)],
  ['P5 2 1 4\n\x01\x04', { type: 'float32' }, Float32Array.of(0.25, 1)],
  ['P3 1 1 255\n255 0 0\n', { color: 'gray' }, Uint8Array.of(76)],
  ['P2 1 1 9\n4\n', { color: 'rgba' }, Uint8Array.of(4, 4, 4, 9)],
  ['P3 2 1 9\n1 2 3 4 5 6\n', { planar: true }, Uint8Array.of(1, 4, 2, 5, 3, 6)],
  ['Pf 1 2 1.0\n\x3f\x80\0\0\x7f\xc0\0\0', { type: 'uint8' }, Uint8Array.of(0, 255)],
  [pam('CMYK', 4, '\xff\0\x80\x33'), { color: 'rgb' }, Uint8Array.of(0, 204, 102)],
  [pam('GRAYSCALE', 3, 'abc'), { color: 'rgba' }, Uint8Array.of(97, 97, 97, 255)],
  [pam('GRAYSCALE_ALPHA', 3, 'abc'), { color: 'rgba' }, Uint8Array.of(97, 97, 97, 98)],
])('%j with %j', (input, options, data) => {
  expect(decodeText(input, options).data).toEqual(data);
});

test('a colour that the tuple type cannot give is UNSUPPORTED', () => {
  const fault = faultOf(() => decodeText(pam('LAB', 3, 'abc'), { color: 'rgb' }));
  expect([fault.code, fault.message]).toEqual(['UNSUPPORTED', expect.stringContaining("'LAB'")]);
});

describe('input and output arrays', () => {
  const file = bytes('P5 2 1 255\nAB');

  test('takes a view at any offset, an ArrayBuffer, and arrays of another realm', () => {
    const foreign = runInNewContext('Uint8Array').from(file);
    for (const input of [bytes('xyz', file, 'z').subarray(3, -1), file.buffer, Buffer.from(file), foreign]) {
      expect(decode(input)).toMatchObject({ data: Uint8Array.of(65, 66), warnings: [] });
    }
  });

  test('data owns a buffer of its own size, unless copy is false', () => {
    const large = decode(bytes('P5 300 300 255\n', new Uint8Array(90000)), { type: 'uint16' });
    expect([decode(file).data.buffer.byteLength, large.data.buffer.byteLength]).toEqual([2, 180000]);
    expect(decode(file, { copy: false }).data.buffer).toBe(file.buffer);
    expect(decode(file, { copy: false, color: 'rgb' }).data.buffer).not.toBe(file.buffer);
  });

  test('into is filled from its start, and no further', () => {
    const into = new Uint8ClampedArray(4).fill(9);
    expect(decode(file, { into }).data).toEqual(Uint8ClampedArray.of(65, 66));
    expect([...into]).toEqual([65, 66, 9, 9]);
  });

  test.each([
    ['text', undefined, TypeError, 'bytes'],
    [new Uint16Array(4), undefined, TypeError, 'bytes'],
    [file, 'uint8', TypeError, 'options'],
    [file, { type: 'u8' }, TypeError, 'type'],
    [file, { color: 'grey' }, TypeError, 'color'],
    [file, { mode: 'lax' }, TypeError, 'mode'],
    [file, { planar: 1 }, TypeError, 'planar'],
    [file, { maxBytes: '1' }, TypeError, 'maxBytes'],
    [file, { maxHeaderBytes: Number.NaN }, RangeError, 'maxHeaderBytes'],
    [file, { into: [0, 0] }, TypeError, 'into'],
    [file, { into: new Uint16Array(2) }, TypeError, 'into must be a Uint8Array'],
    [file, { into: new Uint8Array(1) }, RangeError, 'into'],
    [file, { into: file.subarray(1) }, RangeError, 'overlaps'],
  ])("a caller's mistake names its argument (%#)", (input, options, Kind, words) => {
    expect(() => decode(input, options)).toThrow(Kind);
    expect(() => decode(input, options)).toThrow(words);
  });

  test('maxBytes comes before a short raster, and does not count into', () => {
    const fault = faultOf(() => decodeText('P6 100 100 255\n', { maxBytes: 29999 }));
    expect([fault.code, fault.message]).toEqual(['LIMIT_EXCEEDED', expect.stringContaining('maxBytes')]);
    expect([...decode(file, { maxBytes: 0, into: new Uint8Array(2) }).data]).toEqual([65, 66]);
  });
});

describe('what follows an image', () => {
  test.each([
    [' \r\n', []],
    ['\nP1 1 1 0', ['MORE_IMAGES@13']],
  ])('%j', (trailer, expected) => {
    expect(marks(decodeText(`P5 1 1 255\nA${trailer}`))).toEqual(expected);
  });

  test('decodeAll gives images of mixed formats, each when it is asked for', () => {
    const images = decodeAll(bytes('P1 1 1 0P2 1 1 9 7\n\nP5 1 1 255\nAP6 1 1 0\n'));
    const first = [0, 1, 2].map(() => images.next().value);
    expect(first.map(({ data, bytesRead, warnings }) => [data[0], bytesRead, warnings])).toEqual([
      [1, 8, []],
      [7, 19, []],
      [65, 32, []],
    ]);
    expect(faultOf(() => images.next())).toMatchObject({ code: 'BAD_HEADER', offset: 39 });
  });
});
