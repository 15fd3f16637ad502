// The command's way to PNG, and back.
import { readFileSync } from 'node:fs';
import { decode } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { run } from '../support/command.js';
import { fileOf } from '../support/images.js';
import { PNG_KINDS } from '../support/png-kinds.js';
import { scratch } from '../support/scratch.js';

test.each([
  ['P1 2 1 01', '', 1, false],
  ['P1 2 1 01', '--maxval 255', 8, false],
  ['P2 1 1 1 1 ', '', 8, false],
  ['P2 1 1 15 7 ', '', 8, false],
  ['P2 1 1 4095 7 ', '', 16, false],
  ['P2 1 1 15 7 ', '--keep-depth', 4, false],
  ['P2 1 1 4095 7 ', '--keep-depth', 16, true],
])('%j with %j takes %i bits', async (a, flags, bits, isRecorded) => {
  const folder = scratch({ a });
  await run(folder, `convert @a @b.png ${flags}`);
  const png = readFileSync(folder.at('b.png'));
  expect([png[24], png.includes('sBIT')]).toEqual([bits, isRecorded]);
});

test.each(PNG_KINDS.filter(([name]) => /^(GRAY|RGB).* (1|3|7|255|4095|65535)$/.test(name)))(
  '%s comes back as it was, with --keep-depth or by naming its maxval',
  async (_, image) => {
    const folder = scratch({ a: fileOf(image) });
    for (const line of [
      '@a @b.png --keep-depth',
      '@b.png @b.pam',
      '@a @c.png',
      `@c.png @c.pam --maxval ${image.maxval}`,
    ])
      await run(folder, `convert ${line}`);
    for (const name of ['b.pam', 'c.pam'])
      expect(decode(readFileSync(folder.at(name)))).toMatchObject({ maxval: image.maxval, data: image.data });
  },
);
