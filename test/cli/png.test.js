// The command's way to PNG, and back.
import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { decode } from 'pnm-wasm';
import { encodePng } from 'pnm-wasm/png';
import { expect, test } from 'vitest';
import { chunk, SIGNATURE, wordBytes } from '../../src/png/chunks.ts';
import { bytes } from '../support/bytes.js';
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

/** A PNG of two pixels in a row. Each row of `data` begins with its filter byte. */
function pairOf(bits, colorType, data, { isInterlaced = false, ...chunks } = {}) {
  return bytes(
    Uint8Array.from(SIGNATURE),
    chunk('IHDR', wordBytes(2), wordBytes(1), Uint8Array.of(bits, colorType, 0, 0, +isInterlaced)),
    ...Object.entries(chunks).map(([type, body]) => chunk(type, Uint8Array.from(body))),
    chunk('IDAT', deflateSync(Uint8Array.from(data))),
    chunk('IEND'),
  );
}

const PLTE = [1, 2, 3, 4, 5, 6];

test.each([
  ['a palette', pairOf(8, 3, [0, 1, 0], { PLTE }), [4, 5, 6, 1, 2, 3]],
  ['a packed palette with alpha', pairOf(1, 3, [0, 0x80], { PLTE, tRNS: [9] }), [4, 5, 6, 255, 1, 2, 3, 9]],
  ['a transparent gray', pairOf(4, 0, [0, 0x37], { tRNS: [0, 7] }), [3, 15, 7, 0]],
  [
    'a transparent colour',
    pairOf(8, 2, [0, 1, 2, 3, 1, 2, 4], { tRNS: [0, 1, 0, 2, 0, 3] }),
    [1, 2, 3, 0, 1, 2, 4, 255],
  ],
  ['interlaced bits', pairOf(2, 0, [0, 0x80, 0, 0x40], { isInterlaced: true }), [2, 1]],
])('convert reads a PNG with %s', async (_, a, samples) => {
  const folder = scratch({ a });
  expect(await run(folder, 'convert @a @b.pam')).toEqual({ status: 0, out: '', err: '' });
  expect([...decode(readFileSync(folder.at('b.pam'))).data]).toEqual(samples);
});

test('a PNG that is bad, too large or a bomb is refused', async () => {
  const png = await encodePng({ width: 100, height: 100, channels: 1, data: new Uint8Array(1e4) });
  const withData = (length) =>
    bytes(png.subarray(0, 33), chunk('IDAT', deflateSync(Buffer.alloc(length))), chunk('IEND'));
  const folder = scratch({
    png,
    cut: png.subarray(0, 50),
    spoiled: png.with(31, 0),
    bomb: withData(1e8),
    short: withData(99),
  });
  for (const [line, words] of [
    ['@png --max-bytes 9999', '100x100 pixels of PNG need 10000 bytes, more than --max-bytes'],
    ['@png --max-bytes 9', 'larger than --max-bytes'],
    ['@cut', 'cut short'],
    ['@spoiled', 'CRC'],
    ['@bomb', 'inflates to more'],
    ['@short', 'rows are missing'],
  ]) {
    expect(await run(folder, `convert ${line} -o @b.pgm`)).toMatchObject({
      status: 1,
      err: expect.stringContaining(words),
    });
  }
});
