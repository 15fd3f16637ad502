// The command reads PNG, sound and damaged.
import { readFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { constants, deflateSync, gzipSync } from 'node:zlib';
import { decode, decodeAll, transform } from 'pnm-wasm';
import { main } from 'pnm-wasm/command';
import { encodePng } from 'pnm-wasm/png';
import { expect, test, vi } from 'vitest';
import { chunk, SIGNATURE, wordBytes } from '../../src/png/chunks.ts';
import { bytes } from '../support/bytes.js';
import { run } from '../support/command.js';
import { expectSamples } from '../support/expect.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const START = Uint8Array.from(SIGNATURE);
const END = chunk('IEND');
const headerOf = (width, height, bits, colorType, isInterlaced = false) =>
  chunk('IHDR', wordBytes(width), wordBytes(height), Uint8Array.of(bits, colorType, 0, 0, isInterlaced ? 1 : 0));
const dataOf = (data, options) => chunk('IDAT', deflateSync(Uint8Array.from(data), options));
const withWrongCrc = (whole) => whole.with(-1, whole.at(-1) ^ 1);

/** A PNG of two pixels in a row. Each row of `data` begins with its filter byte. */
function pairOf(bits, colorType, data, { isInterlaced = false, ...chunks } = {}) {
  const others = Object.entries(chunks).map(([type, body]) => chunk(type, Uint8Array.from(body)));
  return bytes(START, headerOf(2, 1, bits, colorType, isInterlaced), ...others, dataOf(data), END);
}

/** Converts it, and gives the outcome with the images. */
async function convert(png, flags = '') {
  const folder = scratch({ a: png });
  const outcome = await run(folder, `convert @a @b.pam ${flags}`);
  const images = folder.list().includes('b.pam') ? [...decodeAll(readFileSync(folder.at('b.pam')))] : [];
  return { ...outcome, images, samples: images.flatMap(({ data }) => (data.length < 99 ? [...data] : [])) };
}

const PLTE = [1, 2, 3, 4, 5, 6];
const GRAY = headerOf(2, 2, 8, 0);
const ROWS = [0, 1, 2, 0, 3, 4];

test.each([
  ['a palette', pairOf(8, 3, [0, 1, 0], { PLTE }), [4, 5, 6, 1, 2, 3]],
  ['a packed palette with alpha', pairOf(1, 3, [0, 0x80], { PLTE, tRNS: [9] }), [4, 5, 6, 255, 1, 2, 3, 9]],
  ['a transparent gray', pairOf(4, 0, [0, 0x37], { tRNS: [0, 7] }), [3, 15, 7, 0]],
  [
    'a transparent colour',
    pairOf(8, 2, [0, 1, 2, 3, 1, 2, 4], { tRNS: [0, 1, 0, 2, 0, 3] }),
    [1, 2, 3, 0, 1, 2, 4, 255],
  ],
  ['a gray whose clear colour has high bits', pairOf(4, 0, [0, 0x37], { tRNS: [0xff, 0x17] }), [3, 15, 7, 0]],
  [
    'sBIT and a palette with alpha',
    pairOf(8, 3, [0, 0, 1], { sBIT: [1, 1, 1], PLTE: [0, 0, 255, 255, 0, 0], tRNS: [8, 247] }),
    [0, 0, 255, 8, 255, 0, 0, 247],
  ],
  [
    'an upright eXIf',
    pairOf(8, 0, [0, 1, 2], { eXIf: bytes('MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x01\0\0') }),
    [1, 2],
  ],
  ['a cICP of sRGB', pairOf(8, 0, [0, 1, 2], { cICP: [1, 13, 0, 1] }), [1, 2]],
  ['interlaced bits', pairOf(2, 0, [0, 0x80, 0, 0x40], { isInterlaced: true }), [2, 1]],
  ['five bits in sixteen', pairOf(16, 0, [0, 0xff, 0xff, 0x08, 0x42], { sBIT: [5] }), [31, 1]],
  ['an empty chunk of data', bytes(START, GRAY, chunk('IDAT'), dataOf(ROWS), chunk('IDAT'), END), [1, 2, 3, 4]],
  ['gzip around it', gzipSync(bytes(START, GRAY, dataOf(ROWS), END)), [1, 2, 3, 4]],
])('convert reads a PNG with %s', async (_, png, samples) => {
  expect(await convert(png)).toMatchObject({ status: 0, out: '', err: '', samples });
});

test('a palette of grays is gray', async () => {
  const folder = scratch({ a: pairOf(8, 3, [0, 1, 0], { PLTE: [7, 7, 7, 9, 9, 9] }) });
  expect(await run(folder, 'convert @a -o - --to pgm --plain')).toEqual({
    status: 0,
    out: 'P2\n2 1\n255\n9 7\n',
    err: '',
  });
});

const TEXT = chunk('tEXt', bytes('a\0b'));
const TURNED = chunk('eXIf', bytes('II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0'));
const WIDE_GAMUT = chunk('cICP', Uint8Array.of(9, 16, 0, 1));
const FRAME = [chunk('fcTL', new Uint8Array(26)), chunk('fdAT', wordBytes(2), deflateSync(Uint8Array.from(ROWS)))];

test.each([
  ['wrong CRC in its tEXt chunk', [GRAY, withWrongCrc(TEXT), dataOf(ROWS), END]],
  ['wrong CRC in its tEXt chunk', [GRAY, dataOf(ROWS), withWrongCrc(TEXT), END]],
  ['tRNS chunk that is out of place', [GRAY, dataOf(ROWS), chunk('tRNS', Uint8Array.of(0, 1)), END]],
  ['spare bytes after its last row', [GRAY, dataOf([...ROWS, 0]), END]],
  ['spare bytes after its last row', [GRAY, dataOf([...ROWS, ...new Uint8Array(3e5)]), END]],
  ['spare bytes after its last row', [GRAY, dataOf(ROWS), chunk('IDAT', bytes('xy')), END]],
  ['lacks its checksum', [GRAY, dataOf(ROWS, { finishFlush: constants.Z_SYNC_FLUSH }), END]],
  ['follow the end of the PNG', [GRAY, dataOf(ROWS), END, 'junk']],
  ['IDAT chunk apart from the others', [GRAY, dataOf(ROWS), TEXT, chunk('IDAT'), END]],
  ['wrong CRC in its IEND', [GRAY, dataOf(ROWS), withWrongCrc(END)]],
  ['without a whole IEND', [GRAY, dataOf(ROWS)]],
  ['without a whole IEND', [GRAY, dataOf(ROWS), TEXT.subarray(0, 10)]],
  ['orientation 6', [GRAY, TURNED, dataOf(ROWS), END]],
  ['orientation 6', [GRAY, TURNED, WIDE_GAMUT, dataOf(ROWS), END]],
  ['cICP chunk gives colours other than sRGB', [GRAY, TURNED, WIDE_GAMUT, dataOf(ROWS), END]],
  ['iCCP chunk gives colours other than sRGB', [GRAY, chunk('iCCP', bytes('sRGB\0\0junk')), dataOf(ROWS), END]],
])('a warning says "%s", and the picture is whole', async (words, parts) => {
  const { status, err, samples } = await convert(bytes(START, ...parts));
  expect([status, samples]).toEqual([0, [1, 2, 3, 4]]);
  expect(err.match(/^a: byte \d+: warning .*/gm)).toEqual([expect.stringContaining(words)]);
});

const WHOLE = bytes(START, GRAY, dataOf(ROWS), END);

test.each([
  ['rows are missing', bytes(START, GRAY, dataOf(ROWS.slice(0, -1)), END)],
  ['rows are missing', bytes(START, GRAY, dataOf(ROWS.slice(0, 3)), END)],
  ['rows are missing', pairOf(2, 0, [0, 0x80, 0], { isInterlaced: true })],
  ['no whole palette', pairOf(8, 3, [0, 1, 0])],
  ['no whole palette', pairOf(8, 3, [0, 0, 0], { PLTE: [1, 2, 3, 4] })],
  ['not in its palette', pairOf(8, 3, [0, 1, 2], { PLTE })],
  ['there is no filter 5', pairOf(8, 0, [5, 1, 2])],
  ['does not allow', pairOf(4, 2, [0, 1, 2, 3])],
  ['does not begin with its header', bytes(START, TEXT, GRAY, dataOf(ROWS), END)],
  ['has no image data', bytes(START, GRAY, END)],
  ['must not be passed over', bytes(START, GRAY, chunk('ABCD'), dataOf(ROWS), END)],
  ['no chunk begins', bytes(START, GRAY, new Uint8Array(12), dataOf(ROWS), END)],
  ['wrong CRC in its IHDR', bytes(START, withWrongCrc(GRAY), dataOf(ROWS), END)],
  ['wrong CRC in its IDAT', bytes(START, GRAY, withWrongCrc(dataOf(ROWS)), END)],
  ['damaged image data', bytes(START, GRAY, chunk('IDAT', withWrongCrc(deflateSync(Uint8Array.from(ROWS)))), END)],
  ['inflates to more', bytes(START, GRAY, chunk('IDAT', deflateSync(Buffer.alloc(1e8))), END)],
  ['signature of the PNG is damaged', bytes('\x89PNG\n\x1a\n', WHOLE.subarray(8))],
  ['signature of the PNG is damaged', bytes('\xef\xbf\xbd', WHOLE.subarray(1))],
])('an error says "%s", and nothing is written', async (words, png) => {
  expect(await convert(png)).toMatchObject({ status: 1, err: expect.stringContaining(words), images: [] });
});

test('a PNG that is cut anywhere before IEND is refused', async () => {
  for (let length = WHOLE.length - END.length; length < WHOLE.length; length++) {
    const expected = { status: 0, err: expect.stringContaining('without a whole IEND'), samples: [1, 2, 3, 4] };
    expect(await convert(WHOLE.subarray(0, length))).toMatchObject(expected);
  }
  for (let length = 4; length < WHOLE.length - END.length; length++) {
    const expected = { status: 1, err: expect.stringContaining('cut short'), images: [] };
    expect(await convert(WHOLE.subarray(0, length))).toMatchObject(expected);
  }
});

function noise(width, height, seed = 1) {
  const random = createRandom(seed);
  const data = Uint8Array.from({ length: width * height }, () => random.between(20, 220));
  return { width, height, channels: 1, data };
}

test('--recover keeps the rows before a cut', async () => {
  const image = noise(500, 500);
  const png = await encodePng(image);
  const { err, images } = await convert(png.subarray(0, png.length * 0.8), '--recover');
  expect(err).toContain('The PNG is cut short');
  expectSamples(images[0].data.subarray(0, 500 * 395), image.data.subarray(0, 500 * 395));
  expect(images[0].data.at(-1)).toBe(0);
});

/** The rows of a gray image, each with the byte for no filter. */
const linesOf = ({ width, height, data }) =>
  bytes(...Array.from({ length: height }, (_, row) => bytes('\0', data.subarray(row * width, (row + 1) * width))));

test('--recover keeps the rows before a flipped bit', async () => {
  const image = noise(200, 200);
  const packed = deflateSync(linesOf(image));
  for (const at of [-1, -20, -300]) {
    const png = bytes(START, headerOf(200, 200, 8, 0), chunk('IDAT', packed.with(at, packed.at(at) ^ 1)), END);
    const { err, images } = await convert(png, '--recover');
    expect(err).toContain('warning');
    expectSamples(images[0].data.subarray(0, 200 * 196), image.data.subarray(0, 200 * 196));
  }
});

test('--recover keeps the first parts of an interlaced PNG', async () => {
  expect((await convert(pairOf(8, 0, [0, 9], { isInterlaced: true }), '--recover')).samples).toEqual([9, 0]);
});

test('a zlib header that understates its window loses no row', async () => {
  const { data } = noise(999, 9);
  const image = { width: 999, height: 180, data: bytes(...Array(20).fill(data)) };
  // The header of a window of 256 bytes.
  const packed = bytes('\x08\x1d', deflateSync(linesOf(image)).subarray(2));
  const { status, err, images } = await convert(bytes(START, headerOf(999, 180, 8, 0), chunk('IDAT', packed), END));
  expect([status, err]).toEqual([0, '']);
  expectSamples(images[0].data, image.data);
});

test('--max-bytes bounds a few rows, or all of an interlaced PNG', async () => {
  const png = await encodePng(noise(100, 100));
  expect((await convert(png, '--max-bytes 9999')).status).toBe(0);
  expect(await convert(png, '--max-bytes 9')).toMatchObject({ status: 1, err: expect.stringContaining('--max-bytes') });
  expect(
    await convert(bytes(START, headerOf(100, 100, 8, 0, true), png.subarray(33)), '--max-bytes 9999'),
  ).toMatchObject({
    status: 1,
    err: expect.stringContaining('100x100 pixels of PNG need 10000 bytes, more than --max-bytes'),
  });
});

test('frames that follow one another are all converted, also where each is inflated twice', async () => {
  const frames = [1, 2, 3, 4, 5].map((seed) => noise(400, 300 + seed, seed));
  const pngs = bytes(...(await Promise.all(frames.map((frame) => encodePng(frame)))));
  for (const file of [pngs, gzipSync(pngs)]) {
    const { status, err, images } = await convert(file, '--range auto --max-bytes 100000');
    expect([status, err, images.length]).toEqual([0, '', 5]);
    for (const [index, { data }] of images.entries())
      expectSamples(data, transform(frames[index], { range: 'auto' }).data);
  }
});

test('a PNG may come a byte at a time', async () => {
  const stdin = () => Readable.from([...bytes(WHOLE, WHOLE)].map((byte) => Buffer.of(byte)));
  const out = [];
  const host = { stdin, out: (data) => out.push(Buffer.from(data)) };
  expect(await main(['convert', '-', '-o', '-', '--to', 'pgm'], { ...host, err: expect.unreachable })).toBe(0);
  expect([...decodeAll(Buffer.concat(out))].map(({ data }) => data.join(''))).toEqual(['1234', '1234']);
});

test('a frame is written while its pipe stalls, and a pipe that fails is an error', async () => {
  const pipe = new PassThrough();
  const out = [];
  const err = [];
  const host = { stdin: () => pipe, out: (data) => out.push(Buffer.from(data)), err: (line) => err.push(line) };
  const running = main(['convert', '-', '-o', '-', '--to', 'pgm'], host);
  pipe.write(WHOLE);
  await vi.waitFor(() => expect([...decode(Buffer.concat(out)).data]).toEqual([1, 2, 3, 4]));
  pipe.destroy(new Error('gone'));
  expect([await running, err.join('')]).toEqual([1, expect.stringContaining('gone')]);
});

test.each([
  ['wrong CRC in its tRNS chunk', [GRAY, withWrongCrc(chunk('tRNS', Uint8Array.of(0, 1))), dataOf(ROWS), END], 1],
  ['animated', [GRAY, chunk('acTL', wordBytes(2), wordBytes(0)), dataOf(ROWS), ...FRAME, END], 1],
  ['between two PNGs', [GRAY, dataOf(ROWS), END, 'frame=1 \x89?\n', START, GRAY, dataOf(ROWS), END], 2],
])('an error says "%s", and --recover writes what it can', async (words, parts, count) => {
  const folder = scratch({ a: bytes(START, ...parts) });
  expect(await run(folder, 'convert @a @b.pgm')).toMatchObject({ status: 1, err: expect.stringContaining(words) });
  expect(folder.list()).toEqual(['a']);
  expect((await run(folder, 'convert @a @b.pgm --recover')).status).toBe(0);
  expect([...decodeAll(readFileSync(folder.at('b.pgm')))].map(({ data }) => data.join())).toEqual(
    Array(count).fill('1,2,3,4'),
  );
});
