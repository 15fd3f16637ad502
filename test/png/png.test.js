import { createReadStream } from 'node:fs';
import { PassThrough } from 'node:stream';
import { decode, transform, transformFrom } from 'pnm-wasm';
import { encodePng, pngStream } from 'pnm-wasm/png';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openDescriptors, pause } from '../streams/partners.js';
import { bytes, sourceOf } from '../support/bytes.js';
import { expectSamples } from '../support/expect.js';
import { serve } from '../support/http.js';
import { fileOf, randomImage } from '../support/images.js';
import { PNG_KINDS, rgbaOf } from '../support/png-kinds.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { sized } from '../support/sizes.js';

const random = createRandom(52);
const whole = async (stream) => new Uint8Array(await new Response(stream).arrayBuffer());
const LARGE = fileOf(randomImage(random, { magic: 'P6', maxval: 255, width: 1000, height: 2000 }));

async function expectPng(png, image) {
  const expected = rgbaOf(image);
  const isDeep = expected instanceof Uint16Array;
  const data = await sharp(png)
    .toColourspace(isDeep ? 'rgb16' : 'srgb')
    .ensureAlpha()
    .raw({ depth: isDeep ? 'ushort' : 'uchar' })
    .toBuffer();
  expectSamples(new expected.constructor(new Uint8Array(data).buffer), expected);
}

describe.each(['node:zlib', 'CompressionStream'])('with %s', (compressor) => {
  test.each(PNG_KINDS)('sharp reads %s', async (_, image) => {
    if (compressor !== 'node:zlib') {
      const spy = vi.spyOn(process, 'getBuiltinModule').mockReturnValue();
      onTestFinished(() => spy.mockRestore());
    }
    await expectPng(await encodePng(decode(fileOf(image), { planar: random.chance(0.3) })), image);
    await expectPng(await whole(pngStream(sourceOf(fileOf(image), () => random.between(1, 9000)))), image);
  });
});

test('pngStream transforms, and turns a large PFM over', async () => {
  const file = fileOf(randomImage(random, { magic: 'PF', width: 500, height: 400 }));
  for (const options of [{}, { resize: { width: 9 }, range: [0.2, 0.8], type: 'uint8', color: 'gray' }]) {
    await expectPng(await whole(pngStream(new Blob([file]), options)), transform(file, options));
  }
  await expect(whole(pngStream(file, { maxBytes: 1e6 }))).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test('pngStream reads no faster than it is read, and closes a file when its reader leaves', async () => {
  const source = sourceOf(LARGE);
  await pngStream(source).getReader().read();
  await pause(200);
  expect(source.at).toBeLessThan(LARGE.length / 2);

  const before = openDescriptors();
  const reader = pngStream(createReadStream(scratch().write('large', LARGE))).getReader();
  await reader.read();
  await reader.cancel();
  await vi.waitFor(() => expect(openDescriptors()).toBeLessThanOrEqual(before));
});

test.each([
  ['ends', ({ source }) => source.end(), { code: 'TRUNCATED' }],
  ['fails', ({ source }) => source.destroy(new Error('gone')), { message: 'gone' }],
  ['stalls until an abort', ({ controller }) => controller.abort(), { name: 'AbortError' }],
])('a source that %s is an error of the stream', async (_, act, error) => {
  for (const length of [0, 5, 100, 3e6]) {
    const [source, controller] = [new PassThrough(), new AbortController()];
    const result = whole(pngStream(source, { signal: controller.signal }));
    source.write(LARGE.subarray(0, length));
    await pause(50);
    act({ source, controller });
    await expect(result).rejects.toMatchObject(error);
    expect(source.listenerCount('readable')).toBe(0);
  }
});

test('a stream that waits on its source can be cancelled', async () => {
  const source = new ReadableStream();
  const stream = pngStream(source);
  await pause();
  await stream.cancel();
  expect(source.locked).toBe(false);
});

test.each(['cancel', 'abort', 'bad image'])('a real connection is closed after: %s', async (ending) => {
  let isClosed = false;
  const url = await serve((_, response) => {
    response.on('close', () => {
      isClosed = true;
    });
    response.write(ending === 'bad image' ? 'P5 0 0 0\n' : LARGE.subarray(0, 2e6));
  });
  const { body } = await fetch(url);
  const controller = new AbortController();
  const reader = pngStream(body, { signal: controller.signal }).getReader();
  if (ending === 'bad image') await expect(reader.read()).rejects.toMatchObject({ code: 'BAD_HEADER' });
  else await reader.read();
  if (ending === 'cancel') await reader.cancel();
  if (ending === 'abort') controller.abort();
  await vi.waitFor(() => expect(isClosed).toBe(true), 10_000);
});

test('rows that have come are written while the source stalls', async () => {
  const source = new PassThrough();
  source.write(LARGE.subarray(0, 1.2e6));
  const reader = pngStream(source).getReader();
  await reader.read();
  expect((await reader.read()).value.length).toBeGreaterThan(9e5);
  await reader.cancel();
});

test('any number of calls run at once, beside sources that stall', async () => {
  const stalled = Array.from({ length: 20 }, () => {
    const source = new PassThrough();
    source.write(LARGE.subarray(0, 1.2e6));
    const reader = pngStream(source).getReader();
    onTestFinished(() => reader.cancel());
    return reader.read();
  });
  await Promise.all(stalled);
  const files = Array.from({ length: sized(90, 300) }, () =>
    fileOf(randomImage(random, { magic: 'P6', maxval: 255, width: 8, height: 8 })),
  );
  const calls = [
    (file) => encodePng(decode(file)),
    (file) => whole(pngStream(new Blob([file]), { resize: { width: 5 } })),
    async (file) => (await transformFrom(new Blob([file]), { resize: { width: 5 } })).data,
  ];
  const together = await Promise.all(files.map((file, index) => calls[index % 3](file)));
  for (const [index, file] of files.entries()) expect(together[index]).toEqual(await calls[index % 3](file));
});

test('what would be lost or wrong is refused', async () => {
  const pixel = { width: 1, height: 1, channels: 5, tupleType: 'RGB', data: new Uint8Array(5) };
  await expect(encodePng(pixel)).rejects.toThrow('choose some with color');
  await expect(encodePng({ ...pixel, tupleType: 'SPECTRUM' })).rejects.toThrow("'SPECTRUM'");
  await expect(encodePng({ width: 1, height: 1, channels: 1, maxval: 3, data: bytes('A') })).rejects.toThrow(
    'above maxval',
  );
  await expect(whole(pngStream(bytes('P1 1 1 0 junk'), { mode: 'strict' }))).rejects.toMatchObject({
    code: 'TRAILING_DATA',
  });
  expect(() => pngStream(LARGE, { planar: true })).toThrow('planar');
  expect(() => pngStream('photo.ppm')).toThrow('source');
});

test.each([
  ['1 10000', { width: 1e6 }],
  ['10000 1', { height: 1e6 }],
  ['1 10000', { shortSide: 1e6 }],
])('a side that is worked out is checked like a given one: %s to %o', async (size, resize) => {
  const file = new Blob([`P5 ${size} 255\n`, new Uint8Array(10000)]);
  const reading = pngStream(file, { resize }).getReader().read();
  await expect(reading).rejects.toThrow(RangeError);
  await expect(reading).rejects.toThrow('a side can be at most 2147483647');
});

test('bytes that no PNG can hold are UNSUPPORTED', async () => {
  const file = Buffer.from('P7\nWIDTH 1\nHEIGHT 1\nDEPTH 5\nMAXVAL 255\nENDHDR\nABCDE');
  await expect(pngStream(file).getReader().read()).rejects.toMatchObject({ name: 'PnmError', code: 'UNSUPPORTED' });
});
