// Inputs that go wrong after their first image.

import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { decodeAll } from 'pnm-wasm';
import { describe, expect, test } from 'vitest';
import { run } from '../support/command.js';
import { scratch } from '../support/scratch.js';

const GOOD = 'P5 1 1 255\nA';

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
