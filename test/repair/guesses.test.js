// Files as they were found in public repositories, made anew: those that must not be claimed, and those that must be restored.
import { decode, decodeAll, repair } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { bytes, text } from '../support/bytes.js';
import { run } from '../support/command.js';
import { range } from '../support/expect.js';
import { rasterOf } from '../support/images.js';
import { scratch } from '../support/scratch.js';

const samplesOf = (width, height, sampleAt) =>
  range(0, width * height - 1).map((pixel) => sampleAt(pixel % width, Math.floor(pixel / width)));
const isRing = (column, row) => Math.abs(Math.hypot(column - 7.5, row - 7) - 6) < 1;
const smooth = (column, row) =>
  Math.round(120 + 50 * Math.sin(column / 9 + row / 13) + 40 * Math.cos(row / 7) + column / 20);
const colorOf = (width, height) =>
  samplesOf(width, height, smooth).flatMap((level) => [level, level >> 1, 255 - level]);
const bitsOf = (width, height, data) =>
  rasterOf({ magic: 'P4', width, height, channels: 1, maxval: 1, data: Uint8Array.from(data) });

function verdictOn(file) {
  const { findings } = repair(file);
  if (!findings.every(({ fixed }) => fixed)) return 'declined';
  return findings.some(({ guess }) => guess) ? 'guessed' : 'claimed';
}

test.each([
  [
    'a ring that is one column wider',
    `P1 15 15\n${samplesOf(16, 15, isRing).map(Number).join(' ')}\n`,
    'guessed',
    '16x15',
  ],
  ['4x4 under 3x4', bytes('P6 3 4 255\n', colorOf(4, 4)), 'guessed', '4x4'],
  [
    'a YUV frame',
    bytes('P6 640 480 255\n', samplesOf(640, 480, smooth), Array(153600).fill(128)),
    'declined',
    'YUV 4:2:0',
  ],
  [
    'a P4 that was saved as UTF-8',
    bytes('P4 15 15\n', Buffer.from('€ÿ'.repeat(4) + 'A'.repeat(22))),
    'declined',
    'Windows-1252',
  ],
  [
    'lost zeros',
    bytes(
      'P5 15 15 11\n',
      [11, 11, 11],
      range(1, 45).map((at) => (at % 10) + 1),
    ),
    'guessed',
    'too small',
  ],
  ['no samples', 'P5 8 8 255\n', 'declined', 'Not one whole row'],
  ['a height with samples in it', 'P1 4 300110\n0110100101', 'guessed', 'too small'],
  ['blanks for zeros', 'P1 5 5\n1   1\n 1 1 \n  1  \n 1 1 \n1   1\n', 'guessed', 'too small'],
  ['one fraction all over', `P2 3 3 255\n${'0.49 '.repeat(9)}`, 'guessed', 'may as well be black'],
  [
    "the messages' numbers make up for a missing row",
    `P2 14 15 255\n${range(1, 14)
      .map((row) => `${samplesOf(14, 1, (column) => smooth(column, row)).join(' ')}\nRow ${row} done\n`)
      .join('')}`,
    'guessed',
    'too small',
  ],
])('%s is not claimed', (_, input, verdict, words) => {
  const file = bytes(input);
  expect([verdictOn(file), repair(file).findings.at(-1).message]).toEqual([verdict, expect.stringContaining(words)]);
});

/** Standard output goes out 4,096 bytes at a time, and standard error at once. */
function rendered(width, height, samples) {
  let [file, buffer] = ['', `P3\n${width} ${height}\n255\n`];
  for (const [index, sample] of samples.entries()) {
    if (index % (width * 3) === 0) file += `\rRows left: ${height - index / width / 3} `;
    buffer += sample + (index % 3 === 2 ? '\n' : ' ');
    if (buffer.length > 4096) [file, buffer] = [file + buffer.slice(0, 4096), buffer.slice(4096)];
  }
  return `${file}\rDone.       \n${buffer}`;
}

const blobs = samplesOf(90, 60, (column, row) => +(smooth(column, row) > 130));
const padded = range(0, 29).flatMap((row) => [...colorOf(42, 30).slice(row * 126, row * 126 + 126), 0, 0]);
const counts = range(7990, 8005);

test.each([
  ['progress inside numbers', rendered(100, 60, colorOf(100, 60)), 'TEXT_IN_RASTER', colorOf(100, 60)],
  ['a white picture in fractions', 'P2 2 1 255 1.0 1.0 ', 'DECIMAL_NUMBERS', [255, 255]],
  ['thermal counts', `P2 4 4 255\n${counts.join(' ')}\n`, 'WRONG_MAXVAL', counts],
  ['padded rows', bytes('P6 42 30 255\n', padded), 'ROW_PADDING', colorOf(42, 30)],
  ['rows that do not start on a byte', bytes('P4 90 60\n', bitsOf(5400, 1, blobs)), 'ROW_PADDING', blobs],
  ...['\x80', '7', '#', '.', 'e'].map((first) => [
    `${first} right after the maxval`,
    `P5 3 1 255${first}BC`,
    'WRONG_MAXVAL',
    [first.charCodeAt(0), 66, 67],
  ]),
])('%s: restored exactly, and claimed', (_, input, kind, samples) => {
  const repaired = repair(bytes(input));
  expect([verdictOn(bytes(input)), repaired.findings.at(-1).kind]).toEqual(['claimed', kind]);
  expect([...decode(repaired.bytes, { mode: 'strict' }).data]).toEqual(samples);
});

test('lines of text between images are dropped', () => {
  const pages = ['P5 2 1 255\n\x01\x02', 'P4 8 1\n\0', 'P5 1 1 255\n\x03'];
  const file = bytes(`${pages[0]}Loading a font\n${pages[1]}\nPage 3 is P5\nDone\n${pages[2]}`);
  const repaired = repair(file);
  expect(repaired.findings).toMatchObject([{ kind: 'TEXT_BEFORE_IMAGE', offset: 13, fixed: true, guess: false }]);
  expect([...decodeAll(repaired.bytes, { mode: 'strict' })].map(({ data }) => data[0])).toEqual([1, 1, 3]);
  expect(text(repaired.bytes)).not.toMatch(/font|Page/);
});

test('a line of text after a white page is dropped', () => {
  const page = `P5 40 30 255\n${'\xff'.repeat(1200)}`;
  const repaired = repair(bytes(`${page}A font is missing\n${page}`));
  expect(repaired.findings).toMatchObject([{ kind: 'TEXT_BEFORE_IMAGE', fixed: true, guess: false }]);
  expect(text(repaired.bytes)).toBe(page + page);
});

test.each(['42\n', 'Rendering page 2...'])('a black page after %j is not lost', (log) => {
  const pages = [bytes('P5 64 46 255\n', samplesOf(64, 46, smooth)), bytes('P5 9 9 255\n', Array(81).fill(0))];
  const repaired = repair(bytes(pages[0], log, pages[1]));
  expect([...decodeAll(repaired.bytes, { mode: 'strict' })].map(({ height }) => height)).toEqual([46, 9]);
});

test('a last message that names a magic number is dropped', () => {
  const repaired = repair(bytes('P5 64 46 255\n', samplesOf(64, 46, smooth), 'Done.\nP5 file written\n'));
  expect(repaired.findings).toMatchObject([{ kind: 'TRAILING_DATA', fixed: true }]);
});

test.each([
  ['gray rows that spell letters', Array(128).fill(100), ['WRONG_HEIGHT', true]],
  ['bright samples', range(90, 190), ['TRAILING_DATA', false]],
])('%s before the next image are not dropped as text', (_, surplus, finding) => {
  const file = bytes('P5 64 46 255\n', samplesOf(64, 46, smooth), surplus, '\nP5 1 1 255\nA');
  expect(repair(file).findings.map(({ kind, fixed }) => [kind, fixed])).toEqual([finding]);
});

test('the command says "guessed", names the other readings, and succeeds', async () => {
  const folder = scratch({ 'a.ppm': bytes('P6 3 4 255\n', colorOf(4, 4)) });
  const { status, err } = await run(folder, ['convert', folder.at('a.ppm'), folder.at('a.png'), '--recover']);
  expect([status, err]).toEqual([0, expect.stringMatching(/^(?!.*repaired).*guessed.*fit too.*4x4/s)]);
});
