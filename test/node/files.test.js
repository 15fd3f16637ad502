import { spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { json } from 'node:stream/consumers';
import { decode, PnmReader } from 'pnm-wasm';
import { decodeFile, decodeFileSync, fileSource } from 'pnm-wasm/node';
import { describe, expect, test } from 'vitest';
import { bytes, text, utf16 } from '../support/bytes.js';
import { expectSamples } from '../support/expect.js';
import { fileOf, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { ROOT, scratch } from '../support/scratch.js';

const large = (magic) => fileOf(randomImage(createRandom(11), { magic, maxval: 255, width: 701, height: 300 }));
const FILES = {
  ...Object.fromEntries(['P3', 'P4', 'P6', 'PF'].map((magic) => [`large ${magic}`, large(magic)])),
  'UTF-16': utf16(text(large('P2'))),
  'text mode': bytes(text(large('P6')).replaceAll('\n', '\r\n')),
  'two images': bytes('P1 1 1 0 P1 1 1 1'),
};

describe.each([decodeFile, decodeFileSync])('%o', (decodePath) => {
  test.each(Object.keys(FILES))('gives what decode gives: %s', async (name) => {
    const path = scratch().write('image', FILES[name]);
    for (const options of [undefined, { type: 'uint8', color: 'rgba' }]) {
      const [{ data, ...facts }, expected] = [await decodePath(path, options), decode(FILES[name], options)];
      expectSamples(data, expected.data);
      expect(facts).toEqual({ ...expected, data: undefined });
    }
  });

  test.each([
    ['empty', 'TRUNCATED'],
    ['claim', 'TRUNCATED'],
    ['missing', 'ENOENT'],
    ['', 'EISDIR'],
  ])('%j fails with %s', async (name, code) => {
    const folder = scratch({ empty: '', claim: 'P5 30000 30000 255\nA' });
    await expect(async () => decodePath(folder.at(name))).rejects.toMatchObject({ code });
  });
});

test('decodeFile can be aborted', async () => {
  const path = scratch().write('image', 'P1 1 1 0');
  await expect(decodeFile(path, { signal: AbortSignal.abort('no') })).rejects.toBe('no');
});

test('fileSource leaves the descriptor on the next byte', () => {
  const fd = openSync(scratch().write('image', 'P2 2 1 9 1 2 rest'));
  expect([...new PnmReader(fileSource(fd)).readImage().data]).toEqual([1, 2]);
  expect(readFileSync(fd, 'utf8')).toBe('rest');
  closeSync(fd);
  expect(() => fileSource('image.ppm')).toThrow('fd');
});

test('fileSource waits on a standard input that has been made non-blocking', async () => {
  const program = `import { PnmReader } from 'pnm-wasm'; import { fileSource } from 'pnm-wasm/node';
    process.stdin.fd;
    console.log(JSON.stringify([...new PnmReader(fileSource(0))].map(({ data }) => data[0])));`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', program], { cwd: ROOT });
  child.stdin.write('P2 1 1 9 4 P2 1');
  setTimeout(() => child.stdin.end(' 1 9 5 '), 1000);
  expect(await json(child.stdout)).toEqual([4, 5]);
});
