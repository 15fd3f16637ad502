// Transforming, repairing, and reading what is not plain Netpbm.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { decode, encode } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { run } from '../support/command.js';
import { expectSamples } from '../support/expect.js';
import { HIDDEN_PICTURES } from '../support/hidden-pictures.js';
import { fileOf, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const GRID = 'P2 4 2 255 10 20 30 40 50 60 70 80 ';
const DEPTH = encode({ width: 3, height: 1, channels: 1, data: Float32Array.of(0, 31, 62) });
const samplesAt = (folder, name) => [...decode(readFileSync(folder.at(name))).data];

test.each([
  [GRID, '--crop 2x1+1+1', [60, 70]],
  [GRID, '--crop 1,1,2,1', [60, 70]],
  [GRID, '--resize 2', [35, 55]],
  [GRID, '--resize x1 --filter nearest', [60, 80]],
  [GRID, '--resize 1x1 --fit cover', [45]],
  [GRID, '--crop 2x1 --range auto', [0, 255]],
  [GRID, '--crop 3x1 --range 30,10', [255, 128, 0]],
  [GRID, '--crop 1x2 --row-order bottom-first', [50, 10]],
  ['P5 1 1 4095\n\xbc\x02', '--byte-order little', [700]],
  ['P5 1 1 4095\n\xbc\x02', '--byte-order little --recover', [700]],
  [DEPTH, '--range auto --maxval 2', [0, 1, 2]],
  [gzipSync(GRID), '--crop 1x1', [10]],
])('%# convert %s %s', async (input, flags, samples) => {
  const folder = scratch({ a: bytes(input) });
  expect(await run(folder, `convert @a @file.pgm ${flags}`)).toEqual({ status: 0, out: '', err: '' });
  expect((await run(folder, `convert - @pipe.pgm ${flags}`, { stdin: input })).status).toBe(0);
  expect([samplesAt(folder, 'file.pgm'), samplesAt(folder, 'pipe.pgm')]).toEqual([samples, samples]);
});

test('rows are turned over for PFM and back, through a file where they are many', async () => {
  const image = randomImage(createRandom(53), { magic: 'P5', maxval: 65535, width: 3000, height: 2900 });
  const folder = scratch({ a: fileOf(image) });
  await run(folder, 'convert @a @b.pfm --threads 0');
  await run(folder, 'convert @b.pfm @c.pgm --threads 0');
  expectSamples(readFileSync(folder.at('b.pfm')), encode(image, { format: 'pfm' }));
  expectSamples(decode(readFileSync(folder.at('c.pgm'))).data, image.data);
  expect(folder.list()).toEqual(['a', 'b.pfm', 'c.pgm']);
});

test('floats that need a range are refused, those that get clipped warn, and show picks a range and says so', async () => {
  const folder = scratch({ depth: DEPTH, dim: 'P2 2 1 65535 100 900 ', bright: 'P2 2 1 65535 100 60000 ' });
  for (const flags of ['', '--recover']) {
    const refused = await run(folder, `convert @depth @a.png ${flags}`);
    expect([refused.status, refused.err]).toEqual([
      1,
      expect.stringMatching(/^depth: .*error BAD_SAMPLE.*--range auto/),
    ]);
  }
  folder.write('lamp', encode({ width: 3, height: 1, channels: 1, data: Float32Array.of(0.25, 0.5, 62) }));
  expect((await run(folder, 'convert @lamp @a.png')).err).toMatch(/^lamp: warning: .*from 0.25 to 62.*--range auto/);
  expect((await run(folder, 'convert @depth @b.png --crop 1x1')).err).toBe('');
  const { out, err } = await run(folder, 'show @depth @dim @bright');
  expect(out.match(/(?<=38;2;)\d+/g)).toEqual(['0', '128', '255', '0', '255', '0', '233']);
  expect(err.match(/^\w+|range [\d to]+\d/gm)).toEqual(['depth', 'range 0 to 62', 'dim', 'range 100 to 900']);
  expect((await run(folder, 'show @depth --range 0,124 --crop 1x1+2+0')).out).toContain('38;2;128;');
});

test('info --stats', async () => {
  const folder = scratch({ a: 'P2 2 1 9 1 3 ' });
  expect((await run(folder, 'info --stats @a')).out).toContain('\n  channel 0: min 1, max 3, mean 2, std 1, count 2\n');
  expect(JSON.parse((await run(folder, 'info --stats --json @a')).out).stats).toEqual([
    { min: 1, max: 3, mean: 2, std: 1, count: 2, nonFinite: 0 },
  ]);
});

test.each([
  ['P2 2 1 255 104.0 7.0 ', 'DECIMAL_NUMBERS'],
  ['P5 2 1 255 \nAB', 'EXTRA_SEPARATOR'],
  ['log\nP5 2 1 255\nAB', 'TEXT_BEFORE_IMAGE'],
])('check and convert name the cause of %j, and --recover says what it did', async (stdin, kind) => {
  const folder = scratch({ a: stdin, 'a.gz': gzipSync(stdin) });
  for (const [index, input] of ['@a', '@a.gz', '-'].entries()) {
    for (const line of [`check ${input}`, `convert ${input} -o - --to pgm`]) {
      const { out, err } = await run(folder, line, { stdin });
      expect(out + err, line).toContain(`Cause, ${kind} at byte`);
    }
    expect(await run(folder, `convert ${input} @${index}.pgm --recover`, { stdin })).toMatchObject({
      status: 0,
      err: expect.stringContaining(`repaired ${kind}`),
    });
    expect(samplesAt(folder, `${index}.pgm`)).toEqual(kind === 'DECIMAL_NUMBERS' ? [104, 7] : [65, 66]);
  }
  expect((await run(folder, 'check @a --max-bytes 9')).out).not.toContain('Cause');
});

test.each(['P2 3 1 9 1 2 3 4 ', 'P5 -1 1 255\nA', 'P2 4 1 255 900 800 700 1 ', 'P5 5 2 255\nABCDEFGHIJ\x80\x01'])(
  '--recover says plainly that it cannot fix %j, and does not advise itself',
  async (a) => {
    const { status, err } = await run(scratch({ a: Buffer.from(a, 'latin1') }), 'convert @a @b.pgm --recover');
    expect([status, err]).toEqual([1, expect.stringContaining('could not be repaired')]);
    expect(err).not.toContain('--recover');
  },
);

test('--recover still writes the likeliest reading of a file that it cannot fix', async () => {
  const folder = scratch({ a: 'P2 2 2 255\nrow 1 of 2\n7 8\nrow 2 of 2\n9' });
  expect((await run(folder, 'convert @a @b.pgm --recover')).status).toBe(1);
  expect(samplesAt(folder, 'b.unrepaired.pgm')).toEqual([7, 8, 9, 0]);
});

test.each([
  ['--range', '0,4000'],
  ['--range', '-5,4000'],
  ['--crop', '1,0,1,1'],
  ['--background', '0.5,0,1'],
])('%s %s means the same with spaces, as PowerShell may pass it', async (flag, value) => {
  const stdin = 'P7\nWIDTH 2\nHEIGHT 1\nDEPTH 4\nMAXVAL 4095\nTUPLTYPE RGB_ALPHA\nENDHDR\n'.concat('\x01A'.repeat(8));
  const convertWith = (text) => run(scratch(), ['convert', '-', '-o', '-', '--to', 'pam', flag, text], { stdin });
  expect(await convertWith(value.replaceAll(',', ' '))).toEqual({ ...(await convertWith(value)), status: 0 });
});

test('check hangs a cause on the fault itself, and does not call the rest of a raster left over', async () => {
  const { out, err } = await run(scratch({ a: 'P2 2 1 255 nan 7' }), 'check @a');
  expect([out, err]).toEqual([expect.stringMatching(/error BAD_SAMPLE.*Cause, NOT_A_NUMBER/), '']);
});

test.each(['P5 2 2 255\n', 'P2 2 1 255 nan nan ', 'P2 5 1 255 row 1 of 9\n', 'P2 1 1 255 Segmentation fault\n'])(
  '--recover makes no blank picture of %j',
  async (a) => {
    const folder = scratch({ a });
    expect(await run(folder, 'convert @a @b.png --recover')).toMatchObject({
      status: 1,
      err: expect.stringContaining('Not one sample'),
    });
    expect(folder.list()).toEqual(['a']);
  },
);

test.each([
  ['convert @a @b.pbm', 1, 'add --color gray --maxval 1'],
  ['convert @a @b.png --crop 9x9', 1, '--crop (9x9'],
  ['convert @a -o @b.jpg', 2, '.jpg files are not written'],
  ['convert @a @a.ppm', 2, '-o a.ppm --force'],
  ['convert @a @b.png --fit cover', 2, 'needs --resize'],
  ['convert @a @b.png --resize big', 2, 'WIDTHxHEIGHT'],
  ['convert @a @b.png --crop 1,2', 2, 'LEFT,TOP'],
  ['convert @a @b.pgm --keep-depth', 2, 'works with png'],
  ['convert @a @b.png --keep-depth --maxval 255', 2, 'without --maxval'],
  ['convert @a @b.png --range 1', 2, 'LOW,HIGH'],
])('%s says what to do', async (line, status, words) => {
  const folder = scratch({ a: 'P3 1 1 9 1 2 3 ', 'a.ppm': 'precious' });
  expect(await run(folder, line)).toMatchObject({ status, err: expect.stringContaining(words) });
  expect(folder.list()).toEqual(['a', 'a.ppm']);
});

test.each([
  [Uint16Array, 65535],
  [Float32Array, -99999],
])('show sees through a patch of markers in a depth map (%#)', async (Kind, marker) => {
  const data = Kind.from({ length: 10000 }, (_, index) => (index < 500 ? marker : 800 + (index % 2) * 3200));
  const { status, err } = await run(scratch({ a: encode({ width: 100, height: 100, channels: 1, data }) }), 'show @a');
  expect([status, err]).toEqual([0, expect.stringMatching(/Showing the range 800\D+4000 /)]);
});

test.each(HIDDEN_PICTURES)('show draws $name in a range that shows it', async ({ image, range }) => {
  const folder = scratch({ a: encode(image) });
  const chosen = await run(folder, 'show @a --width 100');
  const given = await run(folder, `show @a --width 100 --range ${range}`);
  expect([chosen.status, chosen.out]).toEqual([0, given.out]);
});
