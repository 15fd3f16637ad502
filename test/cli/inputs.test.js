// Which files the arguments stand for.
import { rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../support/command.js';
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

// On Windows and macOS, every name is Unicode.
test.skipIf(process.platform !== 'linux')('names that differ only in a byte that is not UTF-8 stay apart', async () => {
  const folder = scratch();
  const paths = [0xe8, 0xe9].map((byte) =>
    Buffer.concat([Buffer.from(folder.at('a')), Buffer.of(byte), Buffer.from('.pgm')]),
  );
  for (const [index, path] of paths.entries()) writeFileSync(path, `P2 1 1 ${index + 1} 0 `);
  const { out } = await run(folder, ['info', folder.at()]);
  for (const path of paths) rmSync(path);
  expect(out).toMatch(/^a\\udce8\.pgm: .*maxval 1\b.*\na\\udce9\.pgm: .*maxval 2\b/);
});
