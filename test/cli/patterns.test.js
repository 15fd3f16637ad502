// Patterns, against what bash makes of them.
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { main } from '../../src/cli/main.ts';
import { run } from '../support/command.js';
import { createRandom } from '../support/random.js';
import { HAS_LINKS, ROOT, scratch } from '../support/scratch.js';
import { sized } from '../support/sizes.js';

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, readdirSync: vi.fn(fs.readdirSync) };
});

const GOOD = 'P5 1 1 255\nA';
const filesNamed = (names) => Object.fromEntries(names.map((name) => [name, GOOD]));

async function found(folder, pattern) {
  const { out } = await run(folder, ['info', '--json', `@${pattern}`], { main });
  return out.match(/(?<=^\{"path":").*?(?=","index)/gm) ?? [];
}

const NUMBERED = Array.from({ length: 12 }, (_, index) => `f${index + 1}.pgm`);

test.each([
  ['f{5..10}.pgm', NUMBERED.slice(4, 10)],
  ['f{11..7..2}.pgm', ['f11.pgm', 'f9.pgm', 'f7.pgm']],
  ['[!af]*.pgm', ['b.pgm']],
  ['scans (2024)/*.pgm', ['scans (2024)/c.pgm']],
  ['scans [old]/*.pgm', ['scans [old]/d.pgm']],
  ['{a,a*}.pgm', ['a.pgm']],
  ['scans{ (2024),}', ['scans (2024)/c.pgm']],
  // Only Windows ignores case.
  ['*.ppm', process.platform === 'win32' ? ['B.PPM'] : []],
])('%s finds %j', async (pattern, expected) => {
  const names = [...NUMBERED, 'a.pgm', 'b.pgm', 'B.PPM', 'scans (2024)/c.pgm', 'scans [old]/d.pgm'];
  expect(await found(scratch(filesNamed(names)), pattern)).toEqual(expected);
});

test('a name in braces that is no file is a warning', async () => {
  expect(await run(scratch(filesNamed(NUMBERED)), 'check @f{11..15}.pgm')).toEqual({
    status: 0,
    out: '2 files checked, 0 bad\n',
    err: 'f{11..15}.pgm: warning: There is no file for f13.pgm, nor for 2 other names\n',
  });
});

test("outputs are named from the pattern's first wildcard on, and stay in their folder", async () => {
  const folder = scratch(filesNamed(['in/a/x.pgm', 'in/b/x.pgm', 'y.pgm']));
  await run(folder, 'convert @in/{a,b}/*.pgm --out-dir @out --to png');
  await run(folder, ['convert', `${folder.at('in')}/{..,none}/y.pgm`, '--out-dir', '@out', '--to', 'png']);
  expect(folder.list('out')).toEqual(['a/x.png', 'b/x.png', 'y.png']);
});

test('a folder is read once, however many words the braces stand for', async () => {
  const folder = scratch(filesNamed(NUMBERED));
  vi.mocked(readdirSync).mockClear();
  expect(await found(folder, 'f{1..300}.*')).toEqual(NUMBERED);
  expect(readdirSync).toHaveBeenCalledTimes(1);
});

test.skipIf(!HAS_LINKS)('** gives the files of a linked folder once', async () => {
  const folder = scratch(filesNamed(['set/v1/a.pgm', 'elsewhere/b.pgm']));
  symlinkSync('v1', folder.at('set/latest'));
  symlinkSync('..', folder.at('set/v1/up'));
  symlinkSync('../elsewhere', folder.at('set/more'));
  expect(await found(folder, 'set/**/*.pgm')).toEqual(['set/more/b.pgm', 'set/v1/a.pgm']);
});

const TOO_MANY = ['f{1..9999}{1..9999}{1..9999}.pgm', ...sized([], ['f{1..99999999999}.pgm'])];

test.each(TOO_MANY)('%s is refused', async (pattern) => {
  const { status, err } = await run(scratch(), ['info', `@${pattern}`]);
  expect(status).toBe(1);
  expect(err).toContain('The braces stand for over 1000000 names; use a wildcard');
});

test('the libraries for patterns are loaded only when there is one', () => {
  const folder = scratch(filesNamed(['a.pgm']));
  const loadsThem = (input) => {
    const options = { env: { ...process.env, NODE_DEBUG: 'module' }, encoding: 'utf8', maxBuffer: Infinity };
    const { stderr } = spawnSync(process.execPath, [join(ROOT, 'dist/cli/bin.js'), 'info', folder.at(input)], options);
    return /modules.(glob|brace-expansion)/.test(stderr);
  };
  expect([loadsThem('a.pgm'), loadsThem('*.pgm')]).toEqual([false, true]);
});

// Windows has no bash, and the one of macOS is too old for `**`.
describe.skipIf(spawnSync('bash', ['-O', 'globstar', '-c', '']).status !== 0)('as in bash', () => {
  const names = [
    'a',
    'b',
    'ab',
    'ba',
    'aab',
    'a1',
    'a01',
    'a10',
    'B',
    '-',
    'a-b',
    'a]',
    'a!',
    'a,b',
    '.a',
    'é',
    '😀',
    'a*',
  ];
  const paths = ['', 'd/', 'd/e/', '.d/'].flatMap((start) => names.map((name) => start + name));

  const PIECES = [
    ...['a', 'b', '1', '.', '-', '*', '*', '?', 'd/', '*/', '**/', '\\*', ']', '{a}', '{', '[', '!'],
    ...['[ab]', '[!a]', '[^a]', '[a-c]', '[]a]', '[a-]', '[!]]', '[c-a]', '[[:digit:]]', '[![:lower:]]', '[\\]]'],
    ...['{a,b}', '{,a}', '{a,{b,1}}', '{0..10}', '{00..2}', '{b..a}', '{d/,}', '{a\\,b,?}'],
    ...['@(a|ab)', '+(a|b)', '*(a)', '?(a)', '!(a)', '!(a*|b)', '+(a|?(1)0)'],
  ];

  test('random patterns', async () => {
    const folder = scratch(filesNamed(paths));
    const random = createRandom(7);
    const candidates = Array.from({ length: sized(300, 1000) }, () =>
      Array.from({ length: random.between(1, 3) }, () => random.pick(PIECES)).join(''),
    ).filter(
      (pattern) => /[*?]|\[.+\]|\{.*(,|\.\.).*\}|\(/.test(pattern) && !/(^|\/)\.\.?($|\/)|\/$|\\\*/.test(pattern),
    );
    // After a star, bash does not let a group match nothing.
    const patterns = candidates.filter((pattern) => !/\*(\?|\{.*\})*[?*+@!]\(/.test(pattern));
    const lines = patterns.map((pattern) => `for f in ./${pattern}; do [ -f "$f" ] && printf '%s ' "$f"; done; echo`);
    const options = {
      cwd: folder.at(),
      input: lines.join('\n'),
      encoding: 'utf8',
      env: { ...process.env, LC_ALL: 'C.UTF-8' },
    };
    const answers = execFileSync('bash', ['-O', 'globstar', '-O', 'extglob'], options).split('\n');
    let matches = 0;
    for (const [index, pattern] of patterns.entries()) {
      const theirs = new Set(
        answers[index]
          .split(' ')
          .filter(Boolean)
          .map((path) => path.replaceAll(/(?<=^|\/)\.\//g, '')),
      );
      // We take a file that has the pattern's very name, and search a folder that is named outright.
      if (names.includes(pattern.replace(/^d\//, '')) || (/\{(d\/)?,/.test(pattern) && !/[*?[(]/.test(pattern)))
        continue;
      expect((await found(folder, pattern)).sort(), pattern).toEqual([...theirs].sort());
      matches += theirs.size;
    }
    expect(matches).toBeGreaterThan(sized(300, 1000));
  });
});
