// A runtime whose private zlib handle is not as Node's.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { decode } from 'pnm-wasm';
import { encodePng } from 'pnm-wasm/png';
import { expect, test, vi } from 'vitest';
import { decodeFileSync } from '../../src/node/index.ts';
import { bytes } from '../support/bytes.js';
import { run } from '../support/command.js';
import { expectSamples } from '../support/expect.js';
import { fileOf, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';

vi.mock('node:zlib', async (original) => {
  const withOtherHandle = () => ({ _handle: { writeSync: () => [0, 0], close() {} } });
  return { ...(await original()), createInflate: withOtherHandle, createInflateRaw: withOtherHandle };
});

const FILE = fileOf(randomImage(createRandom(1), { magic: 'P6', maxval: 255, width: 500, height: 400 }));
const open = (packed, options) => decodeFileSync(scratch().write('a.gz', packed), options);

test('gzip is read, in any number of members', () => {
  const members = [FILE.subarray(0, 5), '', FILE.subarray(5)].map((part) => gzipSync(part));
  for (const packed of [gzipSync(FILE), bytes(...members)]) {
    const { data, warnings } = open(packed);
    expectSamples(data, decode(FILE).data);
    expect(warnings).toEqual([]);
  }
  expect(open(bytes(gzipSync(FILE), 'junk')).warnings).toMatchObject([{ code: 'TRAILING_DATA' }]);
});

test('damage is found, and maxBytes holds', () => {
  const packed = gzipSync(FILE);
  for (const spoiled of [packed.subarray(0, 50000), packed.with(999, packed[999] ^ 1), packed.with(10, 7)]) {
    expect(() => open(spoiled)).toThrow(/^The gzip data is (cut short|damaged)/);
  }
  const resize = { width: 2 };
  for (const large of [packed, gzipSync(bytes('P5 999 999 255\n', new Uint8Array(999 * 999)))]) {
    expect(() => open(large, { resize, maxBytes: 1e5 })).toThrow('can only inflate data whole');
  }
});

test('PNG is read, and refused if it is cut short', async () => {
  const png = await encodePng(decode(FILE));
  const folder = scratch({ whole: png, cut: png.subarray(0, 50000) });
  expect(await run(folder, 'convert @whole @a.ppm')).toEqual({ status: 0, out: '', err: '' });
  expectSamples(decode(readFileSync(folder.at('a.ppm'))).data, decode(FILE).data);
  expect(await run(folder, 'convert @cut @b.ppm')).toMatchObject({
    status: 1,
    err: expect.stringContaining('cut short'),
  });
});
