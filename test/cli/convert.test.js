import { readFileSync, symlinkSync } from 'node:fs';
import { decode as decodePng } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { run } from '../support/command.js';
import { range } from '../support/expect.js';
import { HAS_LINKS, scratch } from '../support/scratch.js';

const GRAY = 'P2 #note\n2 1 4 1 4 ';
const FRAMES = 'P2 1 1 255 65 P2 1 1 255 66 ';
const pam = (type, depth) =>
  `P7\nWIDTH 1\nHEIGHT 1\nDEPTH ${depth}\nMAXVAL 255\nTUPLTYPE ${type}\nENDHDR\n${'\x01\x02\x03\0\x05'.slice(0, depth)}`;
const GOOD = 'P5 1 1 255\nA';
const read = (folder, name) => readFileSync(folder.at(name), 'latin1');

test.each([
  [GRAY, 'b.pgm', 'P5\n# note\n2 1\n4\n\x01\x04'],
  [GRAY, 'b.ppm --plain --maxval 8', 'P3\n# note\n2 1\n8\n2 2 2 8 8 8\n'],
  [GRAY, 'b.pbm --maxval 1', 'P4\n# note\n2 1\n\x80'],
  [GRAY, 'b --to pfm', 'Pf\n2 1\n-1.0\n\0\0\x80\x3e\0\0\x80\x3f'],
  ['P3 1 1 255 255 0 0 ', 'b.pnm --color gray', 'P5\n1 1\n255\nL'],
  ['Pf 1 1 1\n\x3f\0\0\0', 'b.pnm', 'P5\n1 1\n65535\n\x80\0'],
  ['P5 2 1 255\r\nA\r\n', 'b.pgm', 'P5\n2 1\n255\nA\n'],
  ['P5 2 1 255\nA', 'b.pgm --recover', 'P5\n2 1\n255\nA\0'],
  [FRAMES, 'b.pgm', 'P5\n1 1\n255\nAP5\n1 1\n255\nB'],
])('%j to %s', async (input, flags, expected) => {
  const folder = scratch({ a: bytes(input) });
  expect((await run(folder, `convert @a -o @${flags}`)).status).toBe(0);
  expect(read(folder, flags.split(' ')[0])).toBe(expected);
  expect(folder.list()).toHaveLength(2);
});

test.each([
  [GRAY, { depth: 8, channels: 1, data: Uint8Array.of(64, 255) }],
  ['P2 1 1 4095 2048 ', { depth: 16, channels: 1, data: Uint16Array.of(32776) }],
  [pam('GRAYSCALE_ALPHA', 2), { channels: 2, data: Uint8Array.of(1, 2) }],
  [pam('CMYK_ALPHA', 5), { channels: 4, data: Uint8Array.of(254, 253, 252, 5) }],
])('%j to PNG', async (stdin, expected) => {
  const folder = scratch();
  await run(folder, 'convert - -o @new/b.png', { stdin });
  expect(decodePng(readFileSync(folder.at('new/b.png')))).toMatchObject(expected);
});

test('standard input to standard output, but not to a terminal', async () => {
  const line = 'convert - -o - --to pgm';
  expect(await run(scratch(), line, { stdin: FRAMES })).toEqual({
    status: 0,
    out: 'P5\n1 1\n255\nAP5\n1 1\n255\nB',
    err: '',
  });
  expect(await run(scratch(), line, { stdin: FRAMES, outScreen: {} })).toMatchObject({ status: 2, out: '' });
});

test.each([
  [`${FRAMES}P5 2 1 255\nA`, 'png', "'convert --recover'"],
  [`${FRAMES}P3 1 1 9 1 2 3 `, 'pgm', 'add --color gray'],
  [pam('RGB_ALPHA', 4), 'pnm', 'use --to pam or png, or add --background white'],
  [GRAY, 'pbm', 'add --maxval 1'],
  [pam('RGB', 5), 'png', 'choose some with --color'],
  [pam('LAB', 3), 'png', "tuple type 'LAB'"],
])('a fault leaves no output (%#)', async (input, to, words) => {
  const folder = scratch({ a: input });
  expect(await run(folder, `convert @a -o @b.${to}`)).toMatchObject({ status: 1, err: expect.stringContaining(words) });
  expect(folder.list()).toEqual(['a']);
});

describe.each([0, 2])('with --threads %i', (threads) => {
  const convert = (folder, flags) => run(folder, `convert --threads ${threads} --out-dir @out ${flags}`);

  test('a folder keeps its layout, frames are numbered, and a bad file costs only itself', async () => {
    const many = Object.fromEntries(range(10, 59).map((number) => [`in/many/${number}.pgm`, `P2 1 1 99 ${number} `]));
    const folder = scratch({ ...many, 'in/film.pgm': FRAMES, 'in/cut.ppm': 'P6 1 1 9\n', 'in/odd.pgm': 'P2 1 1 9 4' });
    const { status, err } = await convert(folder, '--to pgm --plain @in');
    expect([status, err.match(/^.*(error|warning) \w+/gm)]).toEqual([
      1,
      ['in/cut.ppm: byte 9: error TRUNCATED', 'in/odd.pgm: byte 10: warning NONSTANDARD'],
    ]);
    const names = range(10, 59).map((number) => `many/${number}.pgm`);
    expect(folder.list('out')).toEqual(['film-0001.pgm', 'film-0002.pgm', ...names, 'odd.pgm']);
    expect(names.map((name) => +read(folder, `out/${name}`).slice(-3))).toEqual(range(10, 59));
  });

  test('two inputs never share an output, even with --force', async () => {
    const folder = scratch({ 'x/a.pgm': 'P2 1 1 9 1 ', 'y/a.pgm': 'P2 1 1 9 2 ', 'b-0002.pgm': GRAY, 'b.pgm': FRAMES });
    const { status, err } = await convert(folder, '--to pgm --plain --force @x @y @b-0002.pgm @b.pgm');
    expect([status, err.match(/\S+ is already the output of [^;]+/g)]).toEqual([
      1,
      ['out/a.pgm is already the output of x/a.pgm', 'out/b-0002.pgm is already the output of b-0002.pgm'],
    ]);
    expect([folder.list('out'), read(folder, 'out/a.pgm')]).toEqual([['a.pgm', 'b-0002.pgm'], 'P2\n1 1\n9\n1\n']);
  });

  test('--full-names keeps them apart', async () => {
    const folder = scratch({ 'x/a.pgm': GRAY, 'x/a.ppm': GRAY, 'y/a.pgm': GRAY });
    expect((await convert(folder, '--to png --full-names @x @y/a.pgm')).status).toBe(0);
    expect(folder.list('out').map((name) => name.slice(-11))).toEqual(['x/a.pgm.png', 'x/a.ppm.png', 'y/a.pgm.png']);
  });

  test('--force replaces an input with its own output only', async () => {
    const folder = scratch({ 'out/a.pgm': GRAY, 'out/a.ppm': 'P3 1 1 255 97 98 99 ' });
    expect((await convert(folder, '--to ppm --force @out')).err).toContain('out/a.ppm is another input');
    expect(read(folder, 'out/a.ppm')).toBe('P6\n1 1\n255\nabc');
  });
});

test.runIf(HAS_LINKS)('a link is never replaced', async () => {
  const folder = scratch({ a: GRAY, 'b.pgm': 'precious' });
  symlinkSync(folder.at('b.pgm'), folder.at('link.pgm'));
  expect((await run(folder, 'convert @a -o @link.pgm --force')).err).toContain('not an ordinary file');
  expect(read(folder, 'b.pgm')).toBe('precious');
});

test('an existing file is replaced only with --force', async () => {
  const folder = scratch({ a: GRAY, 'b.pgm': 'precious' });
  expect(await run(folder, 'convert @a -o @b.pgm')).toMatchObject({
    status: 1,
    err: expect.stringContaining('--force'),
  });
  expect(read(folder, 'b.pgm')).toBe('precious');
  expect((await run(folder, 'convert @a -o @b.pgm --force')).status).toBe(0);
  expect(read(folder, 'b.pgm')).toMatch(/^P5/);
});

test.each([
  ['@a @b.png --skip-existing --force', 2, 'leave one out'],
  ['@a -o - --to png --skip-existing', 2, 'needs files'],
  ['@a -o @new/ --to png', 2, 'is a folder; use --out-dir'],
  ['@a -o @a/b.png', 1, 'a is a file, so nothing can be written in it'],
  ['@a --out-dir @a --to png', 1, 'a is a file, so nothing can be written in it'],
  ['@a --out-dir @a/b/c --to png', 1, 'a is a file, so nothing can be written in it'],
])('convert %s says what is wrong', async (line, status, words) => {
  const folder = scratch({ a: GOOD });
  expect(await run(folder, `convert ${line}`)).toMatchObject({ status, err: expect.stringContaining(words) });
  expect(folder.list()).toEqual(['a']);
});
