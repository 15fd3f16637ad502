// The file ids of NTFS are too large for a number to tell apart. No file system at hand has such ids, so these are made up.
import { expect, test, vi } from 'vitest';
import { main } from '../../src/cli/main.ts';
import { run } from '../support/command.js';
import { scratch } from '../support/scratch.js';

vi.mock('node:fs', async (importOriginal) => {
  const real = await importOriginal();
  const ids = new Map();
  function statSync(path, options) {
    const { ino } = real.statSync(path, { bigint: true });
    if (!ids.has(ino)) ids.set(ino, 2n ** 62n + BigInt(ids.size));
    const id = ids.get(ino);
    return Object.assign(real.statSync(path, options), { ino: options?.bigint ? id : Number(id) });
  }
  return { ...real, statSync };
});

test('no subfolder is taken for the folder above it, and no output for another', async () => {
  const image = 'P5 1 1 255\nA';
  const folder = scratch({ 'in/a.pgm': image, 'in/sub/b.pgm': image, 'in/sub/deeper/c.pgm': image });
  const line = 'convert @in --out-dir @out --to png';
  expect(await run(folder, line, { main })).toMatchObject({ status: 0 });
  expect(await run(folder, `${line} --force`, { main })).toMatchObject({ status: 0 });
  expect(folder.list('out')).toEqual(['a.png', 'sub/b.png', 'sub/deeper/c.png']);
});
