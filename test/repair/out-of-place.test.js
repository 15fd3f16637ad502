// Bytes or rows that are out of place must not give a shifted picture with a claim.
import { decode, repair } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { bytes, text } from '../support/bytes.js';
import { createRandom } from '../support/random.js';

const random = createRandom(7);
const waves = (column, row, channel) =>
  (120 + 50 * Math.sin(column / 9 + row / 13) + 40 * Math.cos(row / 7) + column / 3 + random.between(0, 3)) /
  (1 + channel);

function samplesOf(width, height, channels, sampleAt = waves) {
  return Uint8Array.from({ length: width * height * channels }, (_, index) => {
    const pixel = Math.floor(index / channels);
    return sampleAt(pixel % width, Math.floor(pixel / width), index % channels);
  });
}

const isClaimed = ({ findings }) => findings.every(({ fixed, guess }) => fixed && !guess);
const said = ({ findings }) => findings.map(({ message }) => message).join(' ');

test.each([
  ['P5', 1],
  ['P6', 3],
])('a NUL after a %s header is dropped, whatever the last sample is', (magic, channels) => {
  for (const last of [0, 65, 200]) {
    const data = samplesOf(96, 64, channels);
    data[data.length - 1] = last;
    const repaired = repair(bytes(`${magic}\n96 64\n255\n\0`, data));
    expect(repaired.findings).toMatchObject([{ kind: 'EXTRA_SEPARATOR', fixed: true, guess: false }]);
    expect(said(repaired)).toContain('sizeof');
    expect(decode(repaired.bytes).data).toEqual(data);
  }
});

test('a black first sample is kept where the NUL follows the raster', () => {
  const data = samplesOf(96, 64, 3);
  data[0] = 0;
  expect(decode(repair(bytes('P6\n96 64\n255\n', data, [0])).bytes).data).toEqual(data);
});

test('in a picture with black edges, neither end of a surplus is claimed', () => {
  const ball = (column, row) => Math.max(0, 250 - 10 * Math.hypot(column - 48, row - 32));
  const repaired = repair(bytes('P5\n96 64\n255\n\0', samplesOf(96, 64, 1, ball)));
  expect(repaired.findings).toMatchObject([{ fixed: true, guess: true }]);
});

test.each([' ', '\n'])('a second blank, %j, after a small maxval is no sample', (blank) => {
  const data = samplesOf(96, 64, 1, (column, row) => waves(column, row, 0) / 32);
  const repaired = repair(bytes(`P5\n96 64\n7\n${blank}`, data, '\n'));
  expect(repaired.findings).toMatchObject([{ kind: 'EXTRA_SEPARATOR', fixed: true }]);
  expect(decode(repaired.bytes).data).toEqual(data);
});

test('a bright frame with a bad header is no line of a log', () => {
  const frame = (header) =>
    bytes(
      header,
      samplesOf(16, 8, 1, (column) => 97 + column),
    );
  const repaired = repair(bytes(frame('P5\n16 8\n255\n'), frame('P5\n16 x\n255\n'), frame('P5\n16 8\n255\n')));
  expect(repaired.findings).toMatchObject([{ kind: 'BAD_HEADER', fixed: false }]);
  expect(text(repaired.bytes)).toContain('16 x');
});

test.each([60, 200])('a row too many under a square header of %i is no column too many', (side) => {
  const sky = (column, row, channel) =>
    100 + 40 * channel + (60 * row) / side + (Math.hypot(column - side / 2, row - side / 2) < side / 5 ? -70 : 0);
  const data = samplesOf(side, side + 1, 3, sky);
  const repaired = repair(bytes(`P6\n${side} ${side}\n255\n`, data));
  expect(decode(repaired.bytes)).toMatchObject({ width: side, height: side + 1, data });
});

test('a message speaks only of the CRs that are there, and of one byte', () => {
  const data = samplesOf(8, 8, 1, () => 50);
  const inHeader = repair(bytes('P5\r\n8 8\r\n255\r\n', data, 'P5\n8 8\n255\n', data));
  expect(said(inHeader)).toContain('The header ends in CR LF');
  expect(said(inHeader)).not.toContain('each LF');
  const longer = repair(bytes('P5\n8 8\n255\n', data, [200]));
  expect(said(longer)).toContain('1 byte left over');
  expect(isClaimed(longer)).toBe(false);
});
