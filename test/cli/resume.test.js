import { linkSync, readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../support/command.js';
import { HAS_LINKS, scratch } from '../support/scratch.js';

const GOOD = 'P5 1 1 255\nA';
const RESUME = 'convert @in --out-dir @out --to png --skip-existing';

test('--skip-existing resumes a job, and reads only the header of what it skips', async () => {
  const folder = scratch({ 'in/a.pgm': GOOD, 'in/b.pgm': GOOD, 'in/bad.pgm': 'P5', 'in/frames.pgm': GOOD + GOOD });
  const first = await run(folder, 'convert @in --out-dir @out --to png');
  expect([first.status, first.err]).toEqual([1, expect.stringMatching(/\n4 files: 3 written, 0 skipped, 1 failed\n$/)]);

  rmSync(folder.at('out/b.png'));
  folder.write('out/a.png', 'kept');
  folder.write('in/a.pgm', 'P5 9 9 255\n');
  folder.write('in/bad.pgm', GOOD);
  expect(await run(folder, RESUME)).toEqual({ status: 0, out: '', err: '4 files: 2 written, 2 skipped, 0 failed\n' });
  expect(await run(folder, RESUME)).toEqual({ status: 0, out: '', err: '4 files: 0 written, 4 skipped, 0 failed\n' });
  expect(folder.list('out')).toEqual(['a.png', 'b.png', 'bad.png', 'frames-0001.png', 'frames-0002.png']);
  expect(readFileSync(folder.at('out/a.png'), 'utf8')).toBe('kept');
});

test("--skip-existing does not take one input's output for another's", async () => {
  const folder = scratch({ 'in/a.pgm': GOOD, 'in/a.ppm': GOOD, 'in/b-0001.pgm': GOOD, 'in/b-0002.pgm': GOOD });
  await run(folder, RESUME);
  folder.write('in/b.pgm', GOOD);
  const { status, err } = await run(folder, RESUME);
  expect([status, err]).toEqual([1, expect.stringMatching(/a\.png is already the output of in\/a\.pgm/)]);
  expect(err).toContain('5 files: 1 written, 3 skipped, 1 failed');
  expect(folder.list('out')).toContain('b.png');
});

test('--skip-existing finishes frames that a killed run had begun to name, and replaces no other file', async () => {
  const folder = scratch({ 'in/a.pgm': GOOD.repeat(4) });
  await run(folder, RESUME);
  const all = folder.list('out');
  for (const name of all.slice(0, 2)) rmSync(folder.at(`out/${name}`));
  expect(await run(folder, RESUME)).toMatchObject({
    status: 0,
    err: expect.stringContaining('1 written, 0 skipped, 0 failed'),
  });
  expect(folder.list('out')).toEqual(all);

  rmSync(folder.at('out/a-0001.png'));
  folder.write('out/a-0003.png', 'mine');
  expect(await run(folder, RESUME)).toMatchObject({ status: 1, err: expect.stringContaining('a-0003.png exists') });
  expect(readFileSync(folder.at('out/a-0003.png'), 'utf8')).toBe('mine');
});

test.skipIf(!HAS_LINKS)('outputs that have been hard-linked are still two outputs', async () => {
  const folder = scratch({ 'in/a.pgm': GOOD, 'in/b.pgm': GOOD, 'in/sub/a.pgm': GOOD });
  await run(folder, RESUME);
  for (const name of ['out/b.png', 'out/sub/a.png']) {
    rmSync(folder.at(name));
    linkSync(folder.at('out/a.png'), folder.at(name));
  }
  expect(await run(folder, RESUME)).toEqual({ status: 0, out: '', err: '3 files: 0 written, 3 skipped, 0 failed\n' });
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
