import { backgroundPixel, blackPixel, rowBackgroundPixel, toYCbCr, whitePixel } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { decodeText } from '../support/expect.js';

test.each([
  [{ channels: 1, maxval: 1, tupleType: 'BLACKANDWHITE' }, [1], [0]],
  [{ channels: 3, maxval: 999, tupleType: 'RGB' }, [999, 999, 999], [0, 0, 0]],
  [{ channels: 2, maxval: 9, tupleType: 'HEAT_ALPHA' }, [9, 9], [0, 9]],
  [{ channels: 4, maxval: 9, tupleType: 'CMYK' }, [0, 0, 0, 0], [0, 0, 0, 9]],
])('white and black of %j', (header, white, black) => {
  expect([whitePixel(header), blackPixel(header)]).toEqual([white, black]);
});

test.each([
  ['1 5 5 5', 5],
  ['1 1 5 5', 1],
  ['1 5 5 1', 1],
  ['1 5 7 5', 5],
  ['1 5 7 7', 7],
  ['1 2 3 9', 3],
])('the background of corners %s is %i', (corners, expected) => {
  expect(backgroundPixel(decodeText(`P2 2 2 9 ${corners} `))).toEqual([expected]);
});

test('the background of planes is that of their pixels', () => {
  expect(backgroundPixel(decodeText('P3 2 1 9 1 2 3 4 5 6 ', { planar: true }))).toEqual([1, 2, 3]);
});

test.each([
  ['P2 3 1 9 4 9 4 ', [4]],
  ['P3 2 1 9 1 2 3 4 5 7 ', [2, 3, 5]],
  ['P1 5 1 11000', [0]],
  ['P1 5 1 10000', [1]],
])('the background of row %j is %j', (input, expected) => {
  const { data, header } = decodeText(input);
  expect(rowBackgroundPixel(data, header)).toEqual(expected);
  expect(() => rowBackgroundPixel(data.subarray(1), header)).toThrow('row has length');
});

test('toYCbCr is unrounded', () => {
  const near = (value) => expect.closeTo(value, 9);
  expect(toYCbCr([100, 10, 1])).toEqual({ y: near(35.8705), cb: near(-19.6866), cr: near(45.73179) });
  expect(() => toYCbCr([1])).toThrow('three numbers');
});
