// The header's own reading stands unless another is clearly better, and what rests on a guess is a guess.

import { decode, repair } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { range } from '../support/expect.js';
import { fileOf } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { sized } from '../support/sizes.js';

function imageOf(magic, width, height, maxval, sampleAt) {
  const channels = magic === 'P3' || magic === 'P6' ? 3 : 1;
  const data = (maxval > 255 ? Uint16Array : Uint8Array).from({ length: width * height * channels }, (_, index) => {
    const pixel = Math.floor(index / channels);
    return sampleAt(pixel % width, Math.floor(pixel / width), index % channels);
  });
  return { magic, width, height, channels, maxval, data };
}

const waves = (column, row, channel) =>
  (120 + 50 * Math.sin(column / 9 + row / 13) + 40 * Math.cos(row / 7) + column / 3) / (1 + channel);
const plain = (header, samples, end = '\n') => bytes(`${header}${[...samples].join(' ')}${end}`);
const kindsOf = ({ findings }) => findings.map(({ kind, fixed }) => (fixed ? kind : `${kind}, not fixed`));

test.each([4000, 4095, 65535])(
  'a cut frame of maxval %i keeps each sample, though it begins like whitespace',
  (maxval) => {
    const random = createRandom(maxval);
    for (const highByte of sized([9], [9, 10, 13])) {
      const image = imageOf(
        'P5',
        32,
        24,
        maxval,
        (column) => highByte * 256 + 40 + 4 * column + 60 * random.fraction(),
      );
      // With 63 and 127 bytes gone, one byte more would leave whole rows.
      for (const lost of [1, 19, 20, 63, 127, 500]) {
        const repaired = repair(fileOf(image).subarray(0, -lost));
        expect(kindsOf(repaired), `${highByte} ${lost}`).toEqual(['TRUNCATED']);
        const whole = image.data.length - Math.ceil(lost / 2);
        expect(decode(repaired.bytes).data.subarray(0, whole)).toEqual(image.data.subarray(0, whole));
      }
    }
  },
);

const random = createRandom(5);
test.each([
  ['the sky of a render', 400, 30, (_, row, channel) => [150, 190, 255][channel] + (channel < 2 ? row / 4 : 0)],
  ['a grainy render', 120, 90, (column, row, channel) => waves(column, row, channel) * (0.2 + 0.8 * random.fraction())],
  ['a depth map with holes', 80, 60, (column, row) => (random.chance(0.12) ? 0 : 60 + column + row)],
])('%s that is cut, or has a row too many, is given no other cause', (_, width, height, sampleAt) => {
  const { data } = imageOf('P3', width, height, 255, sampleAt);
  const cut = repair(plain(`P3 ${width} 400 255\n`, data.subarray(0, -50)));
  expect(kindsOf(cut)).toEqual(['TRUNCATED']);
  expect(decode(cut.bytes).data.subarray(0, data.length - 50)).toEqual(data.subarray(0, -50));
  const taller = repair(bytes(`P6 ${width} ${height - 1} 255\n`, data));
  expect(kindsOf(taller)).toEqual(['WRONG_HEIGHT']);
  expect(decode(taller.bytes)).toMatchObject({ width, height, data });
});

test.each([10, 30, 70])('a sample that is lost in row %i is placed there', (row) => {
  const samples = [...imageOf('P3', 120, 90, 255, waves).data];
  samples.splice(row * 360 + 100, 1);
  const [{ fixed, message }] = repair(plain('P3\n120 90\n255\n', samples)).findings;
  expect(fixed).toBe(false);
  expect(Math.abs(/breaks at about row (\d+)/.exec(message)[1] - row)).toBeLessThanOrEqual(1);
});

test.each([255, 1000, 4095, 65535])('a plain sample that is glued to maxval %i is parted from it', (maxval) => {
  for (const first of sized([30, maxval], [0, 7, 30, 100, maxval])) {
    const { data } = imageOf('P2', 64, 48, maxval, (column, row) => (waves(column, row, 0) * maxval) / 255);
    data[0] = first;
    for (const between of [' ', '\n']) {
      const repaired = repair(bytes(`P2\n64 48\n${maxval}${data.join(between)}\n`));
      expect(kindsOf(repaired)).toEqual(['WRONG_MAXVAL']);
      expect(decode(repaired.bytes), `${first}`).toMatchObject({ maxval, data });
    }
  }
});

test.each([
  [48, 32],
  [96, 32],
  [48, 64],
])('96x64 pixels under a header of %ix%i are never claimed', (width, height) => {
  const { findings } = repair(bytes(`P6 ${width} ${height} 255\n`, imageOf('P6', 96, 64, 255, waves).data));
  expect(findings.some(({ fixed, guess }) => guess || !fixed)).toBe(true);
});

test('a swap that rests on a guess is a guess', () => {
  const littleEndian = range(1, 30).flatMap((step) => [200 + step, 3]);
  const { findings } = repair(bytes('P5 6 6 1023\n', littleEndian));
  expect(findings.map(({ kind, guess }) => [kind, guess])).toEqual([
    ['WRONG_HEIGHT', true],
    ['BYTE_ORDER', true],
  ]);
});

test.each(['\n\0\0\0', '\0', `\n${'\0'.repeat(4000)}`])('zero bytes after a plain raster are no message', (end) => {
  const { bytes: fixed, findings } = repair(plain('P2 3 1 255\n', [1, 2, 34], end));
  expect(findings[0]).toMatchObject({
    kind: 'TRAILING_DATA',
    fixed: true,
    message: expect.stringContaining('zero byte'),
  });
  expect(findings.map(({ kind }) => kind)).not.toContain('TEXT_IN_RASTER');
  expect([...decode(fixed, { mode: 'strict' }).data]).toEqual([1, 2, 34]);
});

test('dark samples that look like whitespace are not dropped with a claim, though whole rows would be left', () => {
  const image = imageOf('P5', 80, 60, 255, (column, row) =>
    row < 2 ? 10 : waves(column, row, 0) * Math.min(1, row / 30),
  );
  const { findings } = repair(fileOf(image).subarray(0, -(80 * 10 - 15)));
  expect(findings.some(({ kind, guess }) => kind === 'EXTRA_SEPARATOR' && !guess)).toBe(false);
  expect(findings.map(({ message }) => message).join()).toContain('80x60');
});
