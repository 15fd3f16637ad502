import { Writable } from 'node:stream';
import { AsyncPnmWriter, decode, encode, PnmReader, PnmWriter } from 'pnm-wasm';
import { describe, expect, test } from 'vitest';
import { bytes, text } from '../support/bytes.js';
import { fileOf, MAGICS, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';

const GRAY = { width: 2, height: 2, channels: 1, maxval: 100 };
const LARGE = randomImage(createRandom(8), { magic: 'P6', maxval: 255, width: 600, height: 400 });

function recorder(options) {
  const parts = [];
  return { writer: new PnmWriter({ write: (part) => parts.push(part) }, options), written: () => bytes(...parts) };
}

test.each(MAGICS)('a reader and a writer copy %s row by row', (magic) => {
  const image = randomImage(createRandom(9), { magic, width: 11, height: 5 });
  const reader = new PnmReader(fileOf(image));
  const { writer, written } = recorder();
  writer.writeHeader(reader.readHeader());
  for (const count of [1, 0, 3, 9]) writer.writeRows(reader.readRows(count));
  writer.finish();
  expect(decode(written(), { mode: 'strict' })).toMatchObject({ header: { magic }, data: image.data });
});

test("several images make one stream, with the writer's options as defaults", () => {
  const { writer, written } = recorder({ plain: true });
  writer.writeHeader({ width: 1, height: 1, format: 'ppm' });
  writer.writeRows(Uint8Array.of(1, 2, 3));
  writer.writeImage({ ...GRAY, data: bytes('ABCD') }, { plain: false });
  writer.finish();
  expect(text(written())).toBe('P3\n1 1\n255\n1 2 3\nP5\n2 2\n100\nABCD');
  expect(() => writer.writeHeader(GRAY)).toThrow('finished');
});

test('a refused call names its cause, and writes nothing', () => {
  const { writer, written } = recorder();
  expect(() => writer.writeRows(bytes('AB'))).toThrow('writeHeader');
  writer.writeHeader(GRAY);
  expect(() => writer.writeRows(bytes('ABC'))).toThrow('no whole number of rows');
  expect(() => writer.writeRows(bytes('ABCDEF'))).toThrow('Too many rows');
  expect(() => writer.writeRows(bytes('ABCz'))).toThrow('rows[3] is 122');
  expect(() => writer.writeRows(Float32Array.of(0, 1))).toThrow('Uint8Array');
  writer.writeRows(bytes('AB'));
  expect(() => writer.finish()).toThrow('Too few rows');
  expect(() => writer.writeHeader(GRAY)).toThrow('Too few rows');
  writer.writeRows(bytes('CD'));
  expect(text(written())).toBe('P5\n2 2\n100\nABCD');
});

test('a wrong sink is named', () => {
  expect(() => new PnmWriter({})).toThrow('sink');
  expect(() => new PnmWriter(async () => {}).writeHeader(GRAY)).toThrow('AsyncPnmWriter');
});

/** Each opens a sink that hands its bytes to `take`, and says whether it is still held or has been closed. */
const SINKS = {
  Writable(take) {
    const sink = new Writable({ write: (part, _, done) => take(part, sink.writableLength).then(() => done(), done) });
    return { sink, isHeld: () => sink.listenerCount('close') > 0, isClosed: () => sink.writableFinished };
  },
  WritableStream(take) {
    let isClosed = false;
    const close = () => {
      isClosed = true;
    };
    const sink = new WritableStream({ write: (part) => take(part, part.length), close });
    return { sink, isHeld: () => sink.locked, isClosed: () => isClosed };
  },
};

describe.each(Object.entries(SINKS))('to a %s', (_, open) => {
  test.each([false, true])('a write waits for the sink; close: %s', async (close) => {
    const parts = [];
    const { sink, isHeld, isClosed } = open(async (part, waiting) => {
      expect(waiting).toBeLessThan(100000);
      await new Promise((resolve) => setTimeout(resolve, 1));
      parts.push(part);
    });
    const writer = new AsyncPnmWriter(sink);
    await writer.writeImage(LARGE);
    expect(bytes(...parts).length).toBeGreaterThan(LARGE.data.length - 100000);
    await writer.writeHeader(GRAY);
    await writer.writeRows(bytes('ABCD'));
    await writer.finish({ close });
    expect(text(bytes(...parts))).toBe(`${text(encode(LARGE))}P5\n2 2\n100\nABCD`);
    expect([isHeld(), isClosed()]).toEqual([false, close]);
  });

  test("the sink's error passes through, for good", async () => {
    const error = new Error('disk full');
    const { sink, isHeld } = open(() => Promise.reject(error));
    const writer = new AsyncPnmWriter(sink);
    await expect(writer.writeImage(LARGE)).rejects.toBe(error);
    await expect(writer.finish()).rejects.toBe(error);
    expect(isHeld()).toBe(false);
  });

  test('a stalled write refuses a second call, and can be aborted', async () => {
    const { sink, isHeld } = open(() => new Promise(() => {}));
    const writer = new AsyncPnmWriter(sink, { signal: AbortSignal.timeout(20) });
    const writing = writer.writeImage(LARGE);
    await expect(writer.writeImage(LARGE)).rejects.toThrow('still in progress');
    await expect(writing).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(isHeld()).toBe(false);
  });
});

test.each([
  ['PGM', { width: 1001, channels: 1 }, 'a\x01\x7f\x10'],
  ['PBM', { width: 1001, channels: 1, maxval: 1 }, '\0\x01\x01'],
  ['planar PPM', { width: 333, channels: 3, planar: true }, 'a\x01b\0'],
])('a large plain %s is what encode gives, even if the caller changes the samples at once', async (_, shape, fill) => {
  const image = { ...shape, height: 999, data: Buffer.alloc(shape.width * shape.channels * 999, fill) };
  const expected = encode(image, { plain: true });
  const pieces = [];
  const writing = new AsyncPnmWriter((piece) => void pieces.push(piece), { plain: true }).writeImage(image);
  image.data.fill(0);
  await writing;
  expect(Buffer.concat(pieces).equals(expected)).toBe(true);
});

test('finish reports missing rows', async () => {
  const writer = new AsyncPnmWriter(async () => {});
  await writer.writeHeader(GRAY);
  await expect(writer.finish()).rejects.toThrow('Too few rows');
});
