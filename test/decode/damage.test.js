import { decode, decodeHeader } from 'pnm-wasm';
import { describe, expect, test } from 'vitest';
import { bytes, utf16 } from '../support/bytes.js';
import { decodeText, faultOf, marks } from '../support/expect.js';

test.each([
  ['P5 2 2 255\nABC', 'TRUNCATED@14', '4 bytes wanted, 3 found', [65, 66, 67, 0]],
  ['P5 2 1 65535\n\x01\x02\x03', 'TRUNCATED@16', '4 bytes wanted, 3 found', [258, 0]],
  ['P2 3 1 9\n1     2\n', 'TRUNCATED@17', '3 samples wanted', [1, 2, 0]],
  ['Pf 1 2 1\n\x3f\x80\0\0', 'TRUNCATED@13', '8 bytes wanted', [0, 1]],
  ['P5 2 2 100\nAAeA', 'BAD_SAMPLE@13', 'row 1, column 0 is 101, above maxval 100', [65, 65, 100, 65]],
  ['P5 2 1 1023\n\0\0\xff\x03', 'BAD_SAMPLE@14', 'column 1 is 65283', [0, 1023], "byteOrder 'little'"],
  ['P3 1 1 255\n1 256 3\n', 'BAD_SAMPLE@13', 'is 256', [1, 255, 3]],
  ['P2 2 1 255\n4294967297 3\n', 'BAD_SAMPLE@11', 'above maxval 255', [255, 3]],
  ['P2 2 1 255\n-2147483648 3\n', 'BAD_SAMPLE@11', "negative: '-2147483648'", [0, 3]],
  ['P2 3 1 255\n1 2.5 3\n', 'BAD_SAMPLE@13', "column 1 is no whole number: found '2.5'", [1, 0, 0], 'repair'],
  ['P1 2 1\n20', 'BAD_SAMPLE@7', 'is 2', [0, 1]],
])('%j is %s, and salvaged in recover mode', (input, mark, words, samples, remedy = 'recover') => {
  const fault = faultOf(() => decodeText(input));
  expect(marks({ warnings: [fault] })).toEqual([mark]);
  expect(fault.message).toContain(words);
  expect(fault.message).toContain(remedy);
  expect(fault.message.includes('recover')).toBe(remedy === 'recover');
  const { data, warnings } = decodeText(input, { mode: 'recover' });
  expect([[...data], marks({ warnings })[0]]).toEqual([samples, mark]);
  const into = data.map(() => 77);
  expect([...decodeText(input, { mode: 'recover', into }).data]).toEqual(samples);
});

test('missing pixels are opaque black', () => {
  const options = { mode: 'recover', color: 'rgba' };
  expect([...decodeText('P5 3 1 255\nA', options).data]).toEqual([65, 65, 65, 255, 0, 0, 0, 255, 0, 0, 0, 255]);
});

test.each([
  ['P2 2 1 9\n1 # note\n2\n', 11],
  ['P2 2 1 9\n1,2\n', 10],
  ['P2 2 1 9\n1 2', 12],
])('%j is nonstandard', (input, offset) => {
  const image = decodeText(input);
  expect([[...image.data], marks(image)]).toEqual([[1, 2], [`NONSTANDARD@${offset}`]]);
  expect(faultOf(() => decodeText(input, { mode: 'strict' })).code).toBe('NONSTANDARD');
});

describe('UTF-16', () => {
  const ways = [true, false].flatMap((bigEndian) => [true, false].map((mark) => ({ bigEndian, mark })));

  test.each(ways)('plain text is read: %j', (way) => {
    const file = utf16('P2\r\n# żółć\r\n2 1\r\n255\r\n7 200\r\n', way);
    const image = decode(file);
    expect([[...image.data], marks(image), image.header.comments]).toEqual([[7, 200], ['TEXT_ENCODING@0'], ['żółć']]);
    expect(image.bytesRead).toBe(file.length - 2);
  });

  test('a wide character is no digit, and offsets count bytes', () => {
    expect(faultOf(() => decode(utf16('P2 1 1 9 \u0131 ')))).toMatchObject({ code: 'BAD_SAMPLE', offset: 20 });
  });

  test('a raw image is past repair', () => {
    expect(faultOf(() => decode(utf16('P5 1 1 255\nA'), { mode: 'recover' })).code).toBe('TEXT_ENCODING');
  });
});

describe('CR LF before a raw raster', () => {
  test.each([
    ["the format's reading fits", '\nAB', [10, 65, 66], []],
    ['every LF was expanded', '\nA\r\nB', [65, 10, 66], ['CRLF@10']],
    ["only the header's LF is extra", '\nA\nB', [65, 10, 66], ['CRLF@10']],
    ['every LF was expanded, and a line end closes the file', '\nA\r\nB\r\n', [65, 10, 66], ['CRLF@10']],
    ["the header's LF is extra, and a line end closes the file", '\nA\nB\r\n', [65, 10, 66], ['CRLF@10']],
  ])('%s', (_, rest, samples, expected) => {
    const image = decodeText(`P5 3 1 255\r${rest}`);
    expect([[...image.data], marks(image)]).toEqual([samples, expected]);
  });

  test('offsets point into the file as it is', () => {
    const file = bytes('P5 3 1 100\r\n\r\n\r\nz');
    expect(faultOf(() => decode(file))).toMatchObject({ code: 'BAD_SAMPLE', offset: 16 });
    expect([decode(file, { mode: 'recover' }).bytesRead, decodeHeader(file).headerLength]).toEqual([17, 12]);
  });
});
