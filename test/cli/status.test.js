// Status 0 means that the outputs are right and whole.
import { readFileSync } from 'node:fs';
import { encode as encodePng } from 'fast-png';
import { decode, decodeHeader, encode } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { run } from '../support/command.js';
import { scratch } from '../support/scratch.js';

const GOOD = 'P5 1 1 255\nA';
const failure = (pattern) => ({ status: 1, err: expect.stringMatching(pattern) });
const shotWith = (alpha) => encodePng({ width: 2, height: 1, data: Uint8Array.of(1, 2, 3, 255, 4, 5, 6, alpha) });

test.each([`${GOOD}B`, 'P2 1 1 9\n1 2\n', 'P5\r\n1 1\r\n255\r\nABC'])('%j is bad, but is shown', async (file) => {
  const folder = scratch({ a: file });
  expect(await run(folder, 'check @a')).toMatchObject({ status: 1, out: expect.stringContaining('1 bad') });
  expect(await run(folder, 'convert @a @b.png')).toMatchObject(failure(/error (TRAILING_DATA|CRLF)/));
  expect(await run(folder, 'show @a')).toMatchObject({ status: 1, out: expect.stringContaining('▀') });
  expect(folder.list()).toEqual(['a']);
});

test.each(['@b.png --color gray', '@b.png --color rgb', '@b.ppm', '-o - --to pnm'])(
  'with %s, only an opaque alpha is dropped',
  async (flags) => {
    const folder = scratch({ clear: shotWith(254), opaque: shotWith(255) });
    expect(await run(folder, `convert @clear ${flags}`)).toMatchObject({ ...failure('--background'), out: '' });
    expect(folder.list()).toEqual(['clear', 'opaque']);
    expect(await run(folder, `convert @opaque ${flags}`)).toMatchObject({ status: 0, err: '' });
    if (flags === '@b.ppm') expect([...decode(readFileSync(folder.at('b.ppm'))).data]).toEqual([1, 2, 3, 4, 5, 6]);
  },
);

test('the advice for a palette says that gray is not the indices', async () => {
  const palette = [
    [0, 0, 0],
    [128, 0, 0],
  ];
  const folder = scratch({ a: encodePng({ width: 2, height: 1, channels: 1, palette, data: Uint8Array.of(0, 1) }) });
  expect(await run(folder, 'convert @a @b.pgm')).toMatchObject(failure('--color gray.*brightness, not the indices'));
});

test('after --range, a PFM has a scale of -1', async () => {
  const folder = scratch({
    a: encode({ width: 1, height: 1, channels: 1, data: Float32Array.of(2), header: { scale: 4 } }),
  });
  await run(folder, 'convert @a @b.pfm --range 0,8');
  expect(decodeHeader(readFileSync(folder.at('b.pfm'))).scale).toBe(-1);
});

test('numbered files are named', async () => {
  expect(await run(scratch({ a: GOOD + GOOD }), 'convert @a -o @out.png')).toMatchObject({
    status: 0,
    err: 'a: note: Wrote 2 files, out-0001.png to out-0002.png\n',
  });
});

test.each([
  [2, ['out.png'], 'out.png'],
  [2, ['out-0001.png', 'out-0002.png', 'out-0003.png'], 'out-0003.png'],
  [2, ['out-00001.png', 'out-00002.png'], 'out-00001.png'],
  [1, ['out-0001.png', 'out-0002.png'], 'out-0001.png'],
])('%i frames beside %j fail, and change nothing', async (frames, old, named) => {
  const folder = scratch({ a: GOOD.repeat(frames), ...Object.fromEntries(old.map((name) => [name, 'old'])) });
  expect(await run(folder, 'convert @a -o @out.png --force')).toMatchObject(failure(`${named} .*would pass for`));
  expect(folder.list()).toEqual(['a', ...old]);
  for (const name of old) expect(readFileSync(folder.at(name), 'utf8')).toBe('old');
});

test('the outputs of inputs that are named like frames are not old frames', async () => {
  const folder = scratch({ 'in/a.pgm': GOOD, 'in/a-0001.pgm': GOOD, 'in/a-0002.pgm': GOOD });
  await run(folder, 'convert @in/a-0001.pgm @in/a-0002.pgm --out-dir @out --to png');
  expect((await run(folder, 'convert @in/a.pgm --out-dir @out --to png')).status).toBe(0);
});

test('--skip-existing converts again what is empty, and takes no input without an image for done', async () => {
  const folder = scratch({ 'in/a.pgm': GOOD, 'in/b.pgm': GOOD + GOOD, 'in/c.pgm': GOOD, 'in/d.pgm': GOOD + GOOD });
  const line = 'convert @in --out-dir @out --to png --skip-existing';
  await run(folder, line);
  const whole = readFileSync(folder.at('out/a.png'));
  for (const name of ['out/a.png', 'out/b-0002.png', 'in/c.pgm', 'in/d.pgm']) folder.write(name, '');
  expect(await run(folder, line)).toMatchObject(failure('2 written, 0 skipped, 2 failed'));
  expect(['a', 'b-0002'].map((name) => readFileSync(folder.at(`out/${name}.png`)))).toEqual([whole, whole]);
});

test('a pattern for frame numbers is bad usage, and other percent signs are not', async () => {
  const folder = scratch({ a: GOOD });
  for (const name of ['f%04d.png', '%d.png']) {
    expect(await run(folder, `convert @a -o @${name}`)).toMatchObject({
      status: 2,
      err: expect.stringContaining('f-0001.png'),
    });
  }
  expect((await run(folder, 'convert @a -o @my%20dog.png')).status).toBe(0);
});

test('a failed --recover keeps the input, and fails again when it is resumed', async () => {
  const film = `${GOOD}P5 x 1 255\nB${GOOD}${GOOD}`;
  const folder = scratch({ 'film.pgm': film });
  expect(await run(folder, 'convert @film.pgm --recover -o @film.pgm --force')).toMatchObject(
    failure('Wrote film.unrepaired.pgm'),
  );
  expect(readFileSync(folder.at('film.pgm'), 'latin1')).toBe(film);
  for (let turn = 0; turn < 2; turn++) {
    const line = 'convert @film.pgm --recover --out-dir @out --to pam --skip-existing';
    expect(await run(folder, line)).toMatchObject(failure('0 written, 0 skipped, 1 failed'));
  }
  expect(folder.list('out')).toEqual(['film.unrepaired.pam']);
});

test('--recover fails where a file is too large to repair, and frames would be lost', async () => {
  const folder = scratch({ a: `${GOOD}${'a log line\n'.repeat(30)}${GOOD}` });
  expect(await run(folder, 'convert @a @b.pgm --recover --max-bytes 200')).toMatchObject(
    failure('error TRAILING_DATA'),
  );
  expect(folder.list()).toEqual(['a', 'b.unrepaired.pgm']);
});
