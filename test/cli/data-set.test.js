// Converting and checking many files.
import { spawnSync } from 'node:child_process';
import { existsSync, linkSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { run } from '../support/command.js';
import { range } from '../support/expect.js';
import { IS_WINDOWS } from '../support/programs.js';
import { HAS_LINKS, ROOT, scratch } from '../support/scratch.js';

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

test('a line of blanks in --files-from is passed over', async () => {
  const folder = scratch({ a: GOOD });
  folder.write('list', `  \n${folder.at('a')}\n\t\r\n`);
  expect(await run(folder, 'check --files-from @list')).toEqual({ status: 0, out: '1 file checked, 0 bad\n', err: '' });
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

describe.each(Object.entries({ file: (text) => text, gzip: gzipSync }))('text after an image, in a %s', (_, pack) => {
  test.each(['check @a', 'info @a', 'show @a', 'convert @a @b.png', 'convert - @b.png'])(
    '%s fails if images follow',
    async (line) => {
      const file = pack(`${GOOD}Page 1 is P5 9 x\n${GOOD}${GOOD}`);
      const folder = scratch({ a: file });
      const { status, out, err } = await run(folder, line, { stdin: file });
      expect([status, out + err]).toEqual([
        1,
        expect.stringMatching(/byte 12: error TRAILING_DATA: .* left over .*'Page 1 is P5 9 x'/),
      ]);
      expect(folder.list()).toEqual(['a']);
    },
  );

  test('is a warning after plain samples, if it only quotes a header', async () => {
    const folder = scratch({ a: pack('P2 1 1 9\n4\nWrote P5 640x480\nPP') });
    expect(await run(folder, 'convert @a @b.png')).toMatchObject({
      status: 0,
      err: expect.stringContaining('warning'),
    });
  });
});

test.each(['check @a', 'convert @a @b.png'])(
  '%s checks the CRC of gzip data that has text after its image',
  async (line) => {
    const packed = gzipSync(`P2 1 1 9\n4\n${'text '.repeat(20000)}`, { level: 0 });
    const { status, out, err } = await run(scratch({ a: packed.with(packed.indexOf('\n4') + 1, 53) }), line);
    expect([status, out + err]).toEqual([1, expect.stringContaining('does not match its CRC')]);
  },
);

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

test("a folder's PNGs are named, with a pattern that takes them", async () => {
  const folder = scratch({ 'in/a.pgm': GOOD });
  await run(folder, 'convert @in/a.pgm @in/deep/b.png');
  await run(folder, 'convert @in/a.pgm @in/C.PNG');
  const { status, err } = await run(folder, 'convert @in --out-dir @out --to pam');
  expect([status, err]).toEqual([0, expect.stringMatching(/^in: note: Passed over 2 PNG files; the pattern "/)]);
  await run(folder, `convert @${err.match(/"(.*)"/)[1]} --out-dir @out --to pam`);
  expect(folder.list('out')).toEqual(['C.pam', 'a.pam', 'deep/b.pam']);
  expect((await run(folder, 'check @in')).err).toContain("'convert' and 'show' read them");
});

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

test('on slow storage, a pattern that matches nothing is still reported in its turn', async () => {
  const folder = scratch(Object.fromEntries(range(10, 29).map((number) => [`in/${number}.pgm`, 'words'])));
  // Every file seems to take a millisecond, so the later ones are found and read ahead.
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now++);
  onTestFinished(() => clock.mockRestore());
  const { out } = await run(folder, 'check --json @in/1*.pgm @*.none @in/2*.pgm @*.last');
  const named = (first, last) => range(first, last).map((number) => `in/${number}.pgm`);
  expect(out.match(/(?<=^\{"path":")[^"]*/gm)).toEqual([...named(10, 19), '*.none', ...named(20, 29), '*.last']);
});
