import { getEventListeners } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { AsyncPnmReader, decode, decodeAll, decodeFrom } from 'pnm-wasm';
import { describe, expect, test } from 'vitest';
import { bytes, chunksOf, sourceOf, streamed, text, utf16 } from '../support/bytes.js';
import { collect, cycling, streams, webStream } from '../support/streams.js';

function asyncByteSource(chunks) {
  const source = sourceOf(bytes(...chunks), cycling(chunks.map((chunk) => chunk.length)));
  return { read: async (into) => source.read(into), source };
}

const SOURCES = {
  bytes: (chunks) => bytes(...chunks),
  AsyncByteSource: asyncByteSource,
  Readable: (chunks) => Readable.from(chunks.map(Buffer.from), { objectMode: false }),
  'Readable of objects': (chunks) => Readable.from(chunks),
  'byte stream': (chunks) => webStream(chunks, 'bytes'),
  'default stream': (chunks) => webStream(chunks),
  Blob: (chunks) => new Blob(chunks),
  Response: (chunks) => new Response(webStream(chunks)),
  'async iterable': streamed,
};

test.each(Object.entries(SOURCES))('%s gives the same for any way of splitting', async (_, open) => {
  const property = fc.asyncProperty(streams, async ({ input, options, sizes }) => {
    const chunks = chunksOf(input, cycling(sizes));
    const reader = new AsyncPnmReader(open(chunks), options);
    expect(await collect(reader)).toEqual([...decodeAll(input, options)]);
    expect(reader.position).toBe(input.length);
    expect(await decodeFrom(open(chunks), options)).toEqual(decode(input, options));
  });
  await fc.assert(property, { numRuns: 40 });
});

describe.each(['P5 2 1 255\nAB', 'P2 2 1 255\n65 66\n', 'P1 2 1\n01'])('after %j', (image) => {
  const chunks = () => [bytes(image, ' rest'), bytes(' and more')];

  test.each(['Readable', 'Readable of objects', 'byte stream'])('the rest stays in a %s', async (kind) => {
    const source = SOURCES[kind](chunks());
    const reader = new AsyncPnmReader(source);
    await reader.readImage();
    expect(reader.release()).toHaveLength(0);
    expect(text(await buffer(source))).toBe(' rest and more');
  });

  test.each(['default stream', 'async iterable'])('the surplus of a %s is returned', async (kind) => {
    const source = SOURCES[kind](chunks());
    const reader = new AsyncPnmReader(source);
    for await (const _ of reader) break;
    expect([text(reader.release()), text(await buffer(source))]).toEqual([' rest', ' and more']);
  });
});

test('the rest stays in a Readable that has already been ended', async () => {
  const stream = new PassThrough().end(bytes('P5 1 1 255\nArest'));
  const reader = new AsyncPnmReader(stream);
  await reader.readImage();
  await new Promise((resolve) => setTimeout(resolve, 10));
  reader.release();
  expect(text(await buffer(stream))).toBe('rest');
});

test('a source is awaited once a chunk, not once a row', async () => {
  const wrapped = asyncByteSource([bytes('P5 4 50000 255\n', new Uint8Array(200000))]);
  await new AsyncPnmReader(wrapped, { color: 'rgba' }).readImage();
  expect(wrapped.source.reads).toBeLessThan(12);
});

test('rows come with type, color and mode applied', async () => {
  const reader = new AsyncPnmReader(streamed([bytes('P2 1 3 3 1 9 ')]), {
    type: 'uint8',
    color: 'rgb',
    mode: 'recover',
  });
  await reader.readHeader();
  const rows = [await reader.readRows(1), await reader.readRows(5)];
  expect(rows.map(String)).toEqual(['85,85,85', '255,255,255,0,0,0']);
  expect(reader.warnings.map(({ code }) => code)).toEqual(['BAD_SAMPLE', 'TRUNCATED']);
});

test.each([utf16('P2 2 1 99\r\n7 42\r\n'), bytes('P5 3 1 255\r\nA\r\nB'), bytes('P5 3 1 255\r\nA\r\nB\r\n')])(
  'decodeFrom makes the repairs of decode (%#)',
  async (input) => {
    expect(await decodeFrom(streamed(chunksOf(input, () => 1)))).toEqual(decode(input));
  },
);

describe('failure', () => {
  const listeners = (stream) => ['readable', 'end', 'close', 'error'].map((event) => stream.listenerCount(event));

  test.each([
    [new Response('gone', { status: 404, statusText: 'Not Found' }), 'not ok: HTTP 404 Not Found'],
    [Readable.from(['P1 1 1 0']), 'strings'],
    [webStream(['P1 1 1 0']), 'strings'],
    [streamed([7]), 'gives number'],
    [Promise.resolve(), 'Await it first'],
    [new Request('http://localhost/', { method: 'POST', body: 'P1 1 1 0' }), "got Request. Pass the request's body"],
    ['picture.ppm', 'got string'],
  ])('a source that gives no bytes says so (%#)', async (source, words) => {
    await expect(decodeFrom(source)).rejects.toThrow(words);
  });

  test('a clean end is null, and an end inside an image is TRUNCATED', async () => {
    expect(await new AsyncPnmReader(new Response(null)).readImage()).toBeNull();
    const reader = new AsyncPnmReader(webStream([bytes('P5 2 1 255\nA')], 'bytes'));
    await expect(reader.readImage()).rejects.toMatchObject({ code: 'TRUNCATED', offset: 12 });
  });

  test.each([
    [new Error('cable'), 'cable'],
    [undefined, 'destroyed'],
  ])('a Readable destroyed with %s rejects, and keeps no listener', async (error, words) => {
    const stream = new PassThrough();
    const before = listeners(stream);
    const reading = new AsyncPnmReader(stream).readImage();
    setTimeout(() => stream.destroy(error));
    await expect(reading).rejects.toThrow(words);
    expect(listeners(stream)).toEqual(before);
  });

  test.each(['bytes', undefined])('a web stream of type %s that fails is unlocked', async (type) => {
    const error = new Error('cable');
    const stream = new ReadableStream({ type, pull: (controller) => controller.error(error) });
    await expect(new AsyncPnmReader(stream).readHeader()).rejects.toBe(error);
    expect(stream.locked).toBe(false);
  });

  test.each([
    ['Readable', () => new PassThrough()],
    ['byte stream', () => new ReadableStream({ type: 'bytes' })],
    ['default stream', () => new ReadableStream()],
    ['AsyncByteSource', () => ({ read: () => new Promise(() => {}) })],
  ])('an abort frees a silent %s', async (_, open) => {
    const [source, controller] = [open(), new AbortController()];
    const reader = new AsyncPnmReader(source, { signal: controller.signal });
    const reading = reader.readImage();
    setTimeout(() => controller.abort('enough'));
    await expect(reading).rejects.toBe('enough');
    await expect(reader.readHeader()).rejects.toBe('enough');
    expect([getEventListeners(controller.signal, 'abort'), !!source.locked]).toEqual([[], false]);
    expect(source.listenerCount?.('readable') ?? 0).toBe(0);
  });

  test.each([' ', '#', '0', '#\n'])('an endless raster of %j that is always ready can be aborted', async (filler) => {
    const chunk = bytes(filler.repeat(4096));
    async function* endless() {
      for (yield bytes('P2 1 1 9\n'); ; ) yield chunk;
    }
    const reading = new AsyncPnmReader(endless()).readImage(undefined, { signal: AbortSignal.timeout(20) });
    await expect(reading).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  test('overlapping calls are refused, and the first goes on', async () => {
    const reader = new AsyncPnmReader(streamed([bytes('P5 1 1 255\nA')]));
    const first = reader.readImage();
    await expect(reader.readHeader()).rejects.toThrow('still in progress');
    expect(text((await first).data)).toBe('A');
  });
});
