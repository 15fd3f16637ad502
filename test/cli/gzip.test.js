// The command on compressed files.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { decode, decodeAll, transform } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { run } from '../support/command.js';
import { expectSamples } from '../support/expect.js';
import { scratch } from '../support/scratch.js';

/** A smooth picture that does not compress to nothing. */
function picture(width, height, phase = 0) {
  const data = Uint8Array.from({ length: width * height }, (_, at) => {
    const wave = Math.sin((at % width) / 31 + phase) + Math.cos(Math.floor(at / width) / 23);
    return 120 + 45 * wave + ((at * at) % 7);
  });
  return bytes(`P5 ${width} ${height} 255\n`, data);
}

test.each(['@a', '-'])('--recover keeps most of %s, which is cut at four fifths', async (input) => {
  const file = picture(600, 500);
  const packed = gzipSync(file);
  const cut = packed.subarray(0, packed.length * 0.8);
  const folder = scratch({ a: cut });
  const { status, err } = await run(folder, `convert ${input} -o @b.pgm --recover`, { stdin: cut });
  expect([status, err]).toEqual([0, expect.stringContaining('The gzip data is cut short')]);
  const rows = (image) => decode(image).data.subarray(0, 600 * 380);
  expectSamples(rows(readFileSync(folder.at('b.pgm'))), rows(file));
});

test.each(['@a', '-'])('--recover takes %s, which is sound and inflates to 20 MB', async (input) => {
  const packed = gzipSync(bytes('P5 5000 4000 255\n', new Uint8Array(2e7).fill(9)));
  const line = `convert ${input} -o - --to pgm --plain --resize 1x1 --recover`;
  expect(await run(scratch({ a: packed }), line, { stdin: packed })).toEqual({
    status: 0,
    out: 'P2\n1 1\n255\n9\n',
    err: '',
  });
});

test('--recover reads a file that inflates past --max-bytes with no repair', async () => {
  const folder = scratch({ a: gzipSync(picture(600, 500)) });
  const { status, err } = await run(folder, 'convert @a @b.pgm --recover --max-bytes 99999');
  expect([status, err]).toEqual([0, expect.stringContaining('no repair')]);
  expectSamples(decode(readFileSync(folder.at('b.pgm'))).data, decode(picture(600, 500)).data);
});

test('trailing bytes are a warning, and a wrong CRC is a fault', async () => {
  const packed = gzipSync('P5 2 1 255\nAB');
  const folder = scratch({ tail: bytes(packed, '\r\n'), crc: packed.with(-5, packed.at(-5) ^ 1) });
  for (const line of ['check @tail', 'convert @tail @a.pgm', 'convert @tail @b.pgm --recover', 'info @tail']) {
    expect(await run(folder, line)).toMatchObject({
      status: 0,
      err: expect.stringMatching(/^tail: .*TRAILING_DATA.*\n$/),
    });
  }
  expect(await run(folder, 'check @crc')).toMatchObject({ status: 1, out: expect.stringContaining('CRC') });
  expect(await run(folder, 'convert @crc @c.pgm')).toMatchObject({ status: 1, err: expect.stringContaining('CRC') });
  expect(await run(folder, 'convert @crc @d.pgm --recover')).toMatchObject({
    status: 0,
    err: expect.stringContaining('CRC'),
  });
  expect(folder.list()).toEqual(['a.pgm', 'b.pgm', 'crc', 'd.pgm', 'tail']);
});

test('each of many frames gets its own range, though none may be held', async () => {
  const frames = Array.from({ length: 9 }, (_, index) => picture(300, 90 + index * 37, index));
  const folder = scratch({ a: gzipSync(bytes(...frames)) });
  expect((await run(folder, 'convert @a @b.pgm --range auto --max-bytes 20000')).err).toBe('');
  const images = [...decodeAll(readFileSync(folder.at('b.pgm')))];
  expect(images).toHaveLength(9);
  for (const [index, { data }] of images.entries())
    expectSamples(data, transform(frames[index], { range: 'auto' }).data);
});
