import { expect, onTestFinished, test, vi } from 'vitest';
import { run } from '../support/command.js';
import { range } from '../support/expect.js';
import { IS_WINDOWS } from '../support/programs.js';
import { scratch } from '../support/scratch.js';

const GOOD = 'P5 1 1 255\nA';
const pathsIn = ({ out }) => out.match(/^[^:]+/gm);

test.each([
  ['*.pgm', ['a.pgm']],
  ['*/*.pgm', ['set/b.pgm']],
  ['**/*.pgm', ['a.pgm', 'set/b.pgm', 'set/deep/c.pgm']],
  ['set/?.{ppm,raw}', ['set/b.raw']],
  ['[a].ppm', ['[a].ppm']],
])('the quoted pattern %s finds %j', async (pattern, expected) => {
  const names = ['a.pgm', 'a.ppm', '[a].ppm', 'set/b.pgm', 'set/b.raw', 'set/deep/c.pgm'];
  const folder = scratch(Object.fromEntries(names.map((name) => [name, GOOD])));
  expect(pathsIn(await run(folder, `info @${pattern}`))).toEqual(expected);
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
  const folder = scratch({ a: 'bad', 'a ': GOOD });
  folder.write('list', `${folder.at('a ')}\n`);
  expect((await run(folder, 'check --files-from @list')).out).toBe('1 file checked, 0 bad\n');
});

test('a line of blanks in --files-from is passed over', async () => {
  const folder = scratch({ a: GOOD });
  folder.write('list', `  \n${folder.at('a')}\n\t\r\n`);
  expect(await run(folder, 'check --files-from @list')).toEqual({ status: 0, out: '1 file checked, 0 bad\n', err: '' });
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
