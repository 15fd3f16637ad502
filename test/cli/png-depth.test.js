// The depth of the PNGs that the command writes.
import { readFileSync } from 'node:fs';
import { decode as decodePng } from 'fast-png';
import { expect, test } from 'vitest';
import { run } from '../support/command.js';
import { scratch } from '../support/scratch.js';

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
