import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { statistics } from 'pnm-wasm';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ClosedPipe } from '../../src/cli/host.ts';
import { main } from '../../src/cli/main.ts';
import { bytes, utf16 } from '../support/bytes.js';
import { run } from '../support/command.js';
import { IS_WINDOWS } from '../support/programs.js';
import { ROOT, scratch } from '../support/scratch.js';

const GOOD = 'P5 #hi\n2 1 255\nAB';
const LINE = 'P5 2x1, GRAYSCALE, 1 channel, maxval 255 # hi';

describe('info', () => {
  test('gives a line for every image of files, folders and standard input', async () => {
    const folder = scratch({
      one: `${GOOD}Pf 1 1 -2\nABCD`,
      'set/b.PGM': GOOD,
      'set/a/c.pnm': GOOD,
      'set/notes.txt': '',
    });
    const lines = [
      `one: ${LINE}`,
      'one (image 2): Pf 1x1, GRAYSCALE, 1 channel, float, scale -2',
      `set/a/c.pnm: ${LINE}`,
      `set/b.PGM: ${LINE}`,
      `(standard input): ${LINE}`,
    ];
    expect(await run(folder, 'info @one @set -', { stdin: GOOD })).toEqual({
      status: 0,
      out: `${lines.join('\n')}\n`,
      err: '',
    });
  });

  test('--json gives JSON Lines, and warnings go to standard error', async () => {
    const { status, out, err } = await run(scratch({ a: utf16('P1 1 1 0 P2 1 1 9 4 bye') }), 'info --json @a');
    const lines = out
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines).toMatchObject([
      { path: 'a', index: 0, magic: 'P1' },
      { index: 1, maxval: 9, comments: [] },
    ]);
    expect([status, err.match(/byte \d+: warning \w+/g)]).toEqual([
      0,
      ['byte 0: warning TEXT_ENCODING', 'byte 42: warning TRAILING_DATA'],
    ]);
  });

  test('a bad file gives status 1, and the next one follows', async () => {
    const folder = scratch({ cut: 'P5 2 1 255\nA', good: GOOD, 'empty/notes.txt': '' });
    const { status, out, err } = await run(folder, 'info @cut @missing @empty @good');
    expect([status, out]).toEqual([1, expect.stringContaining(`good: ${LINE}`)]);
    expect(err).toMatch(
      /^cut: byte 12: error TRUNCATED.*\nmissing: error: ENOENT.*\nempty: error: The folder holds no/,
    );
  });

  test.each(['info', 'info --json', 'check', 'show'])('%s escapes control characters', async (command) => {
    // Windows allows none below 32 in a name.
    const [name, escaped] = IS_WINDOWS ? ['a\x9b2J.pgm', 'a\\u009b2J'] : ['a\x1b[2J\n.pgm', 'a\\u001b[2J'];
    const folder = scratch({ [name]: bytes('P5 #\x1b]0;x\x07\x9b\x7f.\n1 1 255\nA', 'junk') });
    const { out, err } = await run(folder, [...command.split(' '), `@${name}`]);
    const printed = out.split('\n')[0] + err.trimEnd();
    expect(printed).toContain(escaped);
    expect(printed).not.toMatch(/\p{Cc}/u);
  });

  test.each([
    ['lines', (paths) => `${paths.join('\r\n')}\r\n\r\n`],
    ['NULs', (paths) => `${paths.join('\0')}\0`],
    ['a mark, and lines that end in CR', (paths) => Buffer.from(`\ufeff${paths.join(' \r')}`)],
  ])('--files-from takes %s', async (_, list) => {
    const folder = scratch({ 'a b': GOOD, c: GOOD });
    const stdin = list([folder.at('a b'), folder.at('c')]);
    folder.write('list', stdin);
    for (const from of ['@list', '-']) {
      expect((await run(folder, `info --files-from ${from}`, { stdin })).out).toBe(`a b: ${LINE}\nc: ${LINE}\n`);
    }
  });
});

describe('check', () => {
  test('names each fault with file, offset and remedy', async () => {
    const folder = scratch({ good: GOOD, bad: 'P5 2 1 100\nAzP2 3 1 9\n1 2     ', png: bytes('\x89PNG') });
    const { status, out } = await run(folder, 'check @good @bad @png');
    expect([status, ...out.split('\n')]).toEqual([
      1,
      expect.stringMatching(/^bad: byte 12: error BAD_SAMPLE: .*column 1 is 122.*convert --recover/),
      expect.stringMatching(/^bad: byte 30: error TRUNCATED: .*convert --recover/),
      "png: byte 0: error BAD_MAGIC: Not a Netpbm image: the input is a PNG file; 'convert' and 'show' read it",
      '3 files checked, 2 bad',
      '',
    ]);
  });

  test('--strict makes faults of warnings', async () => {
    const folder = scratch({ odd: 'P2 2 1 9 1,2 ' });
    expect(await run(folder, 'check @odd')).toMatchObject({
      status: 0,
      err: expect.stringContaining('warning NONSTANDARD'),
    });
    expect(await run(folder, 'check --strict @odd')).toMatchObject({
      status: 1,
      out: expect.stringContaining('error NONSTANDARD'),
    });
  });

  test('a huge claim is a short raster, and a limit names its flag', async () => {
    const folder = scratch({ tall: 'P5 1000 2000000000 255\nA', good: GOOD });
    expect((await run(folder, 'check @tall')).out).toContain('TRUNCATED');
    expect((await run(folder, 'check --max-bytes 1 @good')).out).toContain('more than --max-bytes (1); raise it\n');
  });
});

describe('show', () => {
  const pictureOf = ({ out }) => out.slice(out.indexOf('\n') + 1);

  test('draws two pixels a cell, in true colour or the 256-colour palette', async () => {
    const folder = scratch({ a: 'P3 1 3 1 1 0 0 0 0 1 1 1 1 ' });
    expect(pictureOf(await run(folder, 'show @a'))).toBe(
      '\x1b[38;2;255;0;0m\x1b[48;2;0;0;255m▀\x1b[0m\n\x1b[38;2;255;255;255m▀\x1b[0m\n',
    );
    expect(pictureOf(await run(folder, 'show @a', { outScreen: { columns: 80, rows: 24, depth: 8 } }))).toBe(
      '\x1b[38;5;196m\x1b[48;5;21m▀\x1b[0m\n\x1b[38;5;231m▀\x1b[0m\n',
    );
  });

  test('averages a large image down to the terminal', async () => {
    const folder = scratch({ a: bytes('P4 400 200\n', '\x55'.repeat(10000)) });
    const picture = pictureOf(await run(folder, 'show @a', { outScreen: { columns: 100, rows: 12, depth: 24 } }));
    expect(picture).toBe(`${'\x1b[38;2;128;128;128m\x1b[48;2;128;128;128m▀'.repeat(40)}\x1b[0m\n`.repeat(10));
  });
});

test('a long job shows progress on a terminal only, and erases it', async () => {
  const folder = scratch({ a: GOOD });
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 200));
  onTestFinished(() => clock.mockRestore());
  const { err } = await run(folder, 'check @a @a @a', { errScreen: { columns: 80 } });
  expect(err).toContain('\r\x1b[K2 files, 2 images');
  expect(err.endsWith('\r\x1b[K')).toBe(true);
  expect((await run(folder, 'check @a @a @a')).err).toBe('');
});

test.each(['info @a @a', 'check @a', 'show @a', 'convert @a -o - --to pam'])(
  '%s is quiet on a closed pipe',
  async (line) => {
    const out = () => {
      throw new ClosedPipe();
    };
    expect(await run(scratch({ a: GOOD }), line, { main, out })).toMatchObject({ status: 0, err: '' });
  },
);

test('--help has examples, and --version the version', async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json')));
  expect(await run(scratch(), '--version')).toMatchObject({ status: 0, out: `${version}\n` });
  expect(await run(scratch(), 'convert --help')).toMatchObject({
    status: 0,
    out: expect.stringContaining('Examples:\n  pnm-wasm convert'),
  });
});

test.each([
  ['', 'Usage:'],
  ['inof', 'unknown command'],
  ['info', 'no input'],
  ['info --jsno @a', 'unknown option'],
  ['info - --files-from -', 'only once'],
  ['info --files-from @missing', '--files-from cannot be read'],
  ['convert @a', '-o FILE or --out-dir'],
  ['convert @a @a -o @b.png', 'one input'],
  ['convert @a -o @', 'is a folder'],
  ['convert @a -o @b.jpg', '--to png|'],
  ['convert @a -o @b.png --to ppm', 'does not fit'],
  ['convert @a -o @b.png --plain', '--plain'],
  ['convert @a -o @b.png --maxval 100', '2^k - 1'],
  ['convert @a -o @b.pgm --maxval 1.5', 'whole number'],
  ['convert @a -o @b.ppm --color rgba', 'png and pam'],
])('%j is bad usage', async (line, words) => {
  const folder = scratch({ a: GOOD });
  expect(await run(folder, line)).toEqual({ status: 2, out: '', err: expect.stringContaining(words) });
  expect(folder.list()).toEqual(['a']);
});

test('statistics count the samples that they are of', async () => {
  const file = 'P2 5 1 999 0 0 10 20 30 ';
  expect(statistics(Buffer.from(file), { noData: 0 })).toMatchObject([{ mean: 20, count: 3 }]);
  expect((await run(scratch({ a: file }), 'info --stats --no-data 0 @a')).out).toContain(', count 3\n');
  expect(() => statistics(new Blob([file]).stream())).toThrow(/For streams pass the image that decodeFrom gives$/);
});

test.runIf(existsSync('/dev/full') && !IS_WINDOWS).each(['info', 'show', 'check --json'])(
  '%s to a full disk says so once',
  (line) => {
    const folder = scratch({ 'in/a.pgm': `${GOOD}x`, 'in/b.pgm': GOOD, 'in/c.pgm': `${GOOD}x` });
    const command = `"$0" "$1" ${line} in >/dev/full`;
    const { status, stderr } = spawnSync('sh', ['-c', command, process.execPath, join(ROOT, 'dist/cli/bin.js')], {
      cwd: folder.at(),
    });
    expect([status, `${stderr}`]).toEqual([
      1,
      'error: standard output cannot be written: ENOSPC: no space left on device\n',
    ]);
  },
);

test('check --json prints a line for each finding, and nothing else', async () => {
  const folder = scratch({ good: GOOD, odd: 'P2 1 1 9\n4  junk', bad: 'P2 2 1 255 104.0 7.0\n', text: 'words' });
  const { status, out, err } = await run(folder, 'check --json @good @odd @bad @text @gone @*.none');
  const message = expect.any(String);
  expect(out.trimEnd().split('\n').map(JSON.parse)).toMatchObject([
    { path: 'odd', level: 'warning', code: 'TRAILING_DATA', offset: 12, message },
    { path: 'bad', level: 'error', code: 'BAD_SAMPLE', message, causes: [{ kind: 'DECIMAL_NUMBERS', message }] },
    { path: 'text', level: 'error', code: 'BAD_MAGIC', offset: 0, message },
    { path: 'gone', level: 'error', code: 'ENOENT', message },
    { path: '*.none', level: 'error', message },
  ]);
  expect([status, err]).toEqual([1, '5 files checked, 3 bad\n']);
  expect(JSON.parse((await run(folder, 'check --json --strict @odd')).out).level).toBe('error');
});
