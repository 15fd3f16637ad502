import { check, decode, decodeHeader } from 'pnm-wasm';
import { describe, expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { decodeText, faultOf, marks } from '../support/expect.js';

const pam = (...lines) => `P7\n${lines.join('\n')}\nENDHDR\n`;
const SIZE = ['WIDTH 1', 'HEIGHT 1', 'DEPTH 1', 'MAXVAL 255'];

describe('headers', () => {
  test.each([
    ['P1 3 2\n', { magic: 'P1', width: 3, height: 2, channels: 1, maxval: 1, tupleType: 'BLACKANDWHITE' }],
    ['P5\t0003\v02\f0255\r', { width: 3, height: 2, maxval: 255, tupleType: 'GRAYSCALE' }],
    ['P6#a\n1 # b \r1\n65535 ', { channels: 3, maxval: 65535, tupleType: 'RGB', comments: ['a', 'b'] }],
    ['P5 #caf\xc3\xa9\n#caf\xe9\n1 1 9\n', { comments: ['café', 'caf\ufffd'] }],
    ['PF\n1 1\n-2.5e0\n', { magic: 'PF', channels: 3, maxval: 1, scale: -2.5 }],
    ['Pf 2147483647 1 +.5\n', { width: 2147483647, channels: 1, scale: 0.5 }],
    [
      pam('MAXVAL 7', '', '# hi', ' DEPTH 2 ', 'HEIGHT 3', 'WIDTH x', 'WIDTH 4'),
      { width: 4, channels: 2, tupleType: '' },
    ],
    [pam(...SIZE, 'TUPLTYPE DEPTH', 'TUPLTYPE  MAP '), { tupleType: 'DEPTH MAP' }],
  ])('%j', (head, fields) => {
    expect(decodeHeader(bytes(head))).toMatchObject({ ...fields, headerLength: head.length });
  });

  test.each([' ', '\n', '\r', '#', '7'])('a first sample of %j is a sample', (first) => {
    expect([...decodeText(`P5 2 1 255\n${first}A`).data]).toEqual([first.charCodeAt(0), 65]);
  });

  test.each([
    ['', 'TRUNCATED', 0, 'empty'],
    ['P6 2 2 25', 'TRUNCATED', 9, 'in the header'],
    ['P8 1 1 1\n', 'BAD_MAGIC', 0, "'P8'"],
    ['\x89PNG\r\n', 'BAD_MAGIC', 0, 'PNG'],
    ['\xff\xd8\xff\xe0', 'BAD_MAGIC', 0, 'JPEG'],
    ['GIF89a', 'BAD_MAGIC', 0, 'GIF'],
    ['\x1f\x8b\x08', 'BAD_MAGIC', 0, 'decompress'],
    ['\n<!doctype html>', 'BAD_MAGIC', 1, 'HTML'],
    ['version https://git-lfs', 'BAD_MAGIC', 0, 'git lfs pull'],
    ['P51 1 1\n', 'BAD_HEADER', 2, 'whitespace'],
    ['P5 0 1 1\n', 'BAD_HEADER', 3, "width is '0'"],
    ['P5 1 -1 1\n', 'BAD_HEADER', 5, 'height'],
    ['P5 1.5 1 1\n', 'BAD_HEADER', 3, 'whole number'],
    ['P5 1 1 65536\n', 'BAD_HEADER', 7, '65535'],
    ['P5 4294967297 1 1\n', 'BAD_HEADER', 3, '4294967297'],
    ['P5 \x1b 1 1\n', 'BAD_HEADER', 3, "is '\\x1b'"],
    ['PF 1 1 0.0\n', 'BAD_HEADER', 7, 'scale'],
    ['PF 1 1 1e999\n', 'BAD_HEADER', 7, 'scale'],
    [pam(...SIZE.slice(1)), 'BAD_HEADER', 31, 'lacks WIDTH'],
    [pam('constructor 1'), 'BAD_HEADER', 3, 'constructor'],
    ['P7 332\n', 'UNSUPPORTED', 3, 'XV thumbnail'],
  ])('%j is %s', (input, code, offset, words) => {
    for (const mode of ['strict', 'default', 'recover']) {
      const fault = faultOf(() => decodeText(input, { mode }));
      expect([fault.code, fault.offset]).toEqual([code, offset]);
      expect(fault.message).toContain(words);
    }
  });

  test.each([
    ['\n\nP5 1 1 255\nA', 'NONSTANDARD@0'],
    ['# first\nP5 1 1 255\nA', 'NONSTANDARD@0'],
    ['p5 1 1 255\nA', 'NONSTANDARD@0'],
    ['P5 1#\n1 255\nA', 'NONSTANDARD@4'],
    ['P5 1 1 255# c\nA', 'NONSTANDARD@10'],
    ['\xef\xbb\xbfP5 1 1 255\nA', 'TEXT_ENCODING@0'],
    [`${pam(...SIZE, 'TUPLTYPE RGB')}A`, 'NONSTANDARD@39'],
  ])('%j warns, and is refused in strict mode', (input, mark) => {
    const image = decodeText(input);
    expect([[...image.data], marks(image)]).toEqual([[65], [mark]]);
    expect(marks({ warnings: [faultOf(() => decodeText(input, { mode: 'strict' }))] })).toEqual([mark]);
  });

  test('maxHeaderBytes counts the header exactly', () => {
    const file = bytes('P5 1 1 255\nA');
    expect(decode(file, { maxHeaderBytes: 11 }).header.headerLength).toBe(11);
    const fault = faultOf(() => decodeHeader(file, { maxHeaderBytes: 10 }));
    expect([fault.code, fault.message]).toEqual(['LIMIT_EXCEEDED', expect.stringContaining('maxHeaderBytes')]);
  });
});

test.each([
  ['P4 9 1\nAB', 'ok'],
  ['P5 2 1 256\nABC', 'too-short'],
  ['Pf 1 1 1\nABCDE', 'too-long'],
  ['P2 1 1 9\n', 'uncheckable'],
])('check(%j) is %s', (input, verdict) => {
  expect(check(bytes(input))).toBe(verdict);
});
