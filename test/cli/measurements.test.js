// Files that hold a sensor's counts, and inputs of several images that go wrong late.
import { readFileSync } from 'node:fs';
import { decode as decodePng } from 'fast-png';
import { decodeAll, statistics } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { run } from '../support/command.js';
import { IS_WINDOWS } from '../support/programs.js';
import { scratch } from '../support/scratch.js';

const GOOD = 'P5 1 1 255\nA';
const pngAt = (path) => decodePng(readFileSync(path));

test.each([
  [4000, [1, 2000, 4000]],
  [100, [1, 50, 100]],
])('--keep-depth refuses maxval %i, and its advice keeps the counts', async (maxval, counts) => {
  const folder = scratch({ a: `P2 3 1 ${maxval} ${counts.join(' ')} `.repeat(2) });
  const { status, err } = await run(folder, 'convert @a -o @b.png --keep-depth');
  expect([status, err]).toEqual([
    1,
    expect.stringMatching(new RegExp(`^a: error: PNG cannot record maxval ${maxval}.*\n$`)),
  ]);
  const [advice] = /--range \S+ --maxval \d+/.exec(err);
  expect(await run(folder, `convert @a -o @c.png ${advice}`)).toMatchObject({ status: 0 });
  expect([...pngAt(folder.at('c-0001.png')).data]).toEqual(counts);
});

test('--maxval makes a PNG of 1 or 12 bits', async () => {
  const folder = scratch({ a: 'P2 3 1 255 0 200 255 ' });
  for (const maxval of [1, 4095])
    expect((await run(folder, `convert @a -o @${maxval}.png --maxval ${maxval}`)).err).toBe('');
  expect(pngAt(folder.at('1.png'))).toMatchObject({ depth: 1, data: Uint8Array.of(0b01100000) });
  expect([...pngAt(folder.at('4095.png')).data].map((sample) => sample >> 4)).toEqual([0, 3212, 4095]);
});

test('--recover keeps a whole image before the start of another header, which it names', async () => {
  const folder = scratch({ a: `${GOOD}P5\n40 3` });
  const { status, err } = await run(folder, 'convert @a -o @b.pgm --recover');
  expect([status, err]).toEqual([1, expect.stringMatching(/^a: byte \d+: not repaired TRUNCATED: In image 2: /)]);
  expect([...decodeAll(readFileSync(folder.at('b.unrepaired.pgm')))].map(({ data }) => [...data])).toEqual([[65]]);
});

test('a pipe that dies in page 21 is told so, and that the 20 pages are gone', async () => {
  const folder = scratch();
  const { status, err } = await run(folder, 'convert - -o @page.png', { stdin: `${GOOD.repeat(20)}P5 9 9 255\nabc` });
  expect([status, folder.list()]).toEqual([1, []]);
  expect(err).toMatch(
    /^\(standard input\): .*TRUNCATED: In image 21: .*\n.*The 20 whole images before that are not kept/,
  );
  expect(err).not.toContain('--recover');
});

test.each(['info', 'check', 'show', 'convert -o - --to pam', 'convert -o - --to pam --recover', 'show --crop 1x1+1+0'])(
  '%s names the later image that has a fault',
  async (line) => {
    const folder = scratch({ a: `${'P5 2 1 255\nAB'.repeat(2)}P5 1 2 255\nA` });
    const { out, err } = await run(folder, `${line} @a`);
    expect(out + err).toMatch(/(error|guessed)[ A-Z_]*: In image 3: /);
  },
);

test('check --json gives the index of that image', async () => {
  const { out } = await run(scratch({ a: `${GOOD}P5 1 2 255\nA` }), 'check --json @a');
  expect(JSON.parse(out)).toMatchObject({ index: 1, code: 'TRUNCATED' });
});

test.each(['png', 'pam'])("--skip-existing does not take another share's %s files for frames", async (to) => {
  const folder = scratch({ 'a.pgm': GOOD, 'a-0001.pgm': GOOD, 'a-0002.pgm': GOOD });
  await run(folder, `convert @a-0001.pgm @a-0002.pgm --out-dir @out --to ${to}`);
  const { status, err } = await run(folder, `convert @a.pgm --out-dir @out --to ${to} --skip-existing`);
  expect([status, err]).toEqual([0, '1 file: 1 written, 0 skipped, 0 failed\n']);
  expect(folder.list('out')).toContain(`a.${to}`);
});

test.each([
  ['is empty', ''],
  ['is no image', 'junk'],
  ['is cut in its third image', `${GOOD}${GOOD}P5 9 9 255\n`],
])('nor does it skip an input that %s, because of them', async (_, contents) => {
  const folder = scratch({ 'a.pgm': contents, 'a-0001.pgm': GOOD, 'a-0002.pgm': GOOD, 'a-0003.pgm': GOOD });
  await run(folder, 'convert @a-*.pgm --out-dir @out --to png');
  const { status, err } = await run(folder, 'convert @a.pgm --out-dir @out --to png --skip-existing');
  expect([status, err]).toEqual([1, expect.stringContaining('0 written, 0 skipped, 1 failed')]);
});

test.each([' \n', '\t\r\n', '\r', ' \r'])('--files-from takes names that end in %j', async (end) => {
  const folder = scratch({ a: GOOD, b: GOOD });
  folder.write('list', folder.at('a') + end + folder.at('b') + end);
  expect(await run(folder, 'check --files-from @list')).toEqual({
    status: 0,
    out: '2 files checked, 0 bad\n',
    err: '',
  });
});

// Windows has no such names.
test.skipIf(IS_WINDOWS)('unless a file really has that name', async () => {
  const folder = scratch({ a: 'bad', 'a ': GOOD, 'a\rb': GOOD });
  folder.write('list', `${folder.at('a ')}\n${folder.at('a\rb')}\n`);
  expect((await run(folder, 'check --files-from @list')).out).toBe('2 files checked, 0 bad\n');
});

test('statistics count the samples that they are of', async () => {
  const file = 'P2 5 1 999 0 0 10 20 30 ';
  expect(statistics(Buffer.from(file), { noData: 0 })).toMatchObject([{ mean: 20, count: 3 }]);
  expect((await run(scratch({ a: file }), 'info --stats --no-data 0 @a')).out).toContain(', count 3\n');
  expect(() => statistics(new Blob([file]).stream())).toThrow(/For streams pass the image that decodeFrom gives$/);
});
