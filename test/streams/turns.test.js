// The clock is a fake one in these tests. Most let it stand still, so that turns come by the count of bytes.
import { createReadStream, createWriteStream, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { AsyncPnmReader, AsyncPnmWriter, decode, decodeFrom, transform, transformFrom } from 'pnm-wasm';
import { decodeBatches, decodeFile, decodeFiles } from 'pnm-wasm/node';
import { encodePng, pngStream } from 'pnm-wasm/png';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { bytes, chunksOf, streamed } from '../support/bytes.js';
import { scratch } from '../support/scratch.js';
import { sized } from '../support/sizes.js';
import { collect, webStream } from '../support/streams.js';

const SIDE = sized(5500, 7000);
const LARGE = bytes(`P5 ${SIDE} ${SIDE} 255\n`, Buffer.alloc(SIDE * SIDE, 'abcdefg'));
const SMALL = bytes('P5 8 8 255\n', Buffer.alloc(64));
const TEXT_ROWS = sized(2750, 4000);
const TEXT = bytes(`P2 4000 ${TEXT_ROWS} 255\n`, Buffer.alloc(3 * 4000 * TEXT_ROWS, '12 '));
const PACKED = gzipSync(LARGE);
const resize = { width: 50 };
const realImmediate = setImmediate;

beforeEach(() => vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

/** How often the event loop turns during a call. `onTurn` is the program around it. */
async function countTurns(call, onTurn = () => {}) {
  let turns = 0;
  let isRunning = true;
  const watch = () => {
    if (!isRunning) return;
    onTurn(++turns);
    realImmediate(watch);
  };
  realImmediate(watch);
  try {
    await call();
  } finally {
    isRunning = false;
  }
  return turns;
}

const readEachRow = async (signal) => {
  const reader = new AsyncPnmReader(LARGE, { signal });
  await reader.readHeader();
  for (let row = 0; row < SIDE; row++) await reader.readRows(1);
};
const fromBytes = (file, options) => collect(decodeFiles([{ bytes: file }], options));
const CALLS = {
  'decodeFrom of bytes': (signal) => decodeFrom(LARGE, { signal }),
  'decodeFrom of text': (signal) => decodeFrom(TEXT, { signal }),
  'decodeFrom of one chunk': (signal) => decodeFrom(webStream([LARGE]), { signal }),
  'decodeFrom of ready chunks': (signal) => decodeFrom(streamed(chunksOf(LARGE, () => 16384)), { signal }),
  'a resize': (signal) => transformFrom(LARGE, { resize, signal }),
  'a resize that enlarges': (signal) => transformFrom(SMALL, { resize: { width: SIDE }, signal }),
  padding: (signal) => transformFrom(SMALL, { resize: { width: 8, height: 4e6, fit: 'contain' }, signal }),
  'an automatic range': (signal) => transformFrom(LARGE, { range: 'auto', signal }),
  'a reader, a row at a time': readEachRow,
  'a writer': (signal) => new AsyncPnmWriter(() => {}, { signal }).writeImage(decode(LARGE)),
  pngStream: (signal) => collect(pngStream(LARGE, { resize, signal })),
  encodePng: (signal) => encodePng(decode(LARGE), { signal }),
  decodeFile: (signal) => decodeFile(scratch().write('a', LARGE), { signal }),
  'decodeFile of gzip': (signal) => decodeFile(scratch().write('a', PACKED), { signal }),
  'decodeFiles of gzip': (signal) => collect(decodeFiles([scratch().write('a', PACKED)], { signal })),
  'decodeFiles of empty gzip members': (signal) => fromBytes(Buffer.alloc(20 * 4000, gzipSync('')), { signal }),
  "decodeFiles of gzip's padding": (signal) => fromBytes(bytes(gzipSync(''), new Uint8Array(2 ** 24)), { signal }),
  'decodeFiles, which copies items': (signal) => fromBytes(bytes('no', LARGE), { signal, readAhead: 1 }),
  'rows that are made up': (signal) =>
    transformFrom(bytes('P5 9000 9000 255\n'), { mode: 'recover', resize: { width: 1 }, signal }),
  'decodeFiles of small files': (signal) =>
    collect(decodeFiles(Array(500).fill(scratch().write('a', SMALL)), { signal })),
  decodeBatches: (signal) =>
    collect(decodeBatches([scratch().write('a', SMALL)], { batchSize: 1, resize: { width: SIDE }, signal })),
};

test.each(Object.keys(CALLS))('%s takes turns, and heeds its signal at them', async (name) => {
  expect(await countTurns(CALLS[name])).toBeGreaterThanOrEqual(2);
  const controller = new AbortController();
  const reason = new Error('enough');
  const aborted = countTurns(
    () => CALLS[name](controller.signal),
    () => controller.abort(reason),
  );
  await expect(aborted).rejects.toBe(reason);
});

test('a small image takes no turn of its own', async () => {
  vi.advanceTimersByTime(1e9);
  const calls = async () => {
    await decodeFrom(SMALL);
    await transformFrom(webStream([SMALL]), { resize });
    await new AsyncPnmReader(SMALL).readImage();
  };
  expect(await countTurns(calls)).toBe(0);
});

test('a call that is made in a timer has one time slice before the next timer, not two', async () => {
  vi.useRealTimers();
  vi.useFakeTimers({ toFake: ['performance'] });
  vi.advanceTimersByTime(2e9);
  let pulled = 0;
  async function* counted() {
    for (const chunk of chunksOf(LARGE, () => 16384)) {
      pulled++;
      yield chunk;
    }
  }
  const source = counted();
  await new Promise((resolve) => setTimeout(resolve));
  const atNextTimer = new Promise((resolve) => setTimeout(() => resolve(pulled)));
  const atFirstTurn = new Promise((resolve) => process.nextTick(() => resolve(pulled)));
  // So that the timer is due, however fast the time slice is spent.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3);
  await decodeFrom(source);
  expect(await atFirstTurn).toBeGreaterThan(1);
  expect(await atNextTimer).toBe(await atFirstTurn);
});

test('calls at once draw on one time slice, and give what each gives alone', async () => {
  const file = bytes('P5 1000 1000 255\n', Buffer.alloc(1e6, 'abcdefg'));
  const widths = Array.from({ length: 100 }, (_, index) => 10 + index);
  let images;
  const turns = await countTurns(async () => {
    images = await Promise.all(widths.map((width) => transformFrom(file, { resize: { width } })));
  });
  expect(turns).toBeGreaterThanOrEqual(10);
  expect(images).toEqual(widths.map((width) => transform(file, { resize: { width } })));
});

test('a writer prints no more of a large image than its sink has taken', () => {
  const image = decode(LARGE);
  const before = process.memoryUsage().arrayBuffers;
  new AsyncPnmWriter(() => new Promise(() => {}), { plain: true }).writeImage(image);
  // It holds a copy of the samples. Their text is over three times as long.
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(LARGE.length * 1.5);
});

test('input that is transferred during a turn is an error, not a picture', async () => {
  const input = LARGE.slice();
  const takeAway = (turn) => turn === 1 && structuredClone(input, { transfer: [input.buffer] });
  await expect(countTurns(() => decodeFrom(input), takeAway)).rejects.toThrow();
});

test('encodePng refuses a signal that has aborted', async () => {
  const image = decode(SMALL);
  await expect(encodePng(image, { signal: AbortSignal.abort('no') })).rejects.toBe('no');
});

/** Decodes `count` rows, each of which takes a millisecond to come, and gives how many came between turns. */
async function rowsBetweenTurns(count) {
  const row = new Uint8Array(2 ** 17);
  const counts = [0];
  async function* slowRows() {
    yield bytes(`P5 ${row.length} ${count} 255\n`);
    for (let made = 0; made < count; made++) {
      vi.advanceTimersByTime(1);
      counts[counts.length - 1]++;
      yield row;
    }
  }
  await countTurns(
    () => decodeFrom(slowRows()),
    () => counts.push(0),
  );
  return counts.filter((rows) => rows > 0);
}

test('where the clock moves, a turn comes as soon as 8 ms have passed', async () => {
  vi.advanceTimersByTime(3e9);
  expect(await rowsBetweenTurns(40)).toEqual([9, 9, 9, 9, 4]);
});

test('so it does after the clock has gone back', async () => {
  vi.advanceTimersByTime(4e9);
  await decodeFrom(SMALL);
  vi.useRealTimers();
  vi.useFakeTimers();
  expect(await rowsBetweenTurns(40)).toEqual([9, 9, 9, 9, 4]);
});

test.each([true, false])('under fake timers, a file is finished and closed, with emitClose: %s', async (emitClose) => {
  const path = scratch().at('a');
  const file = createWriteStream(path, { emitClose });
  const writer = new AsyncPnmWriter(file);
  await writer.writeImage(decode(SMALL));
  await writer.finish({ close: true });
  expect([file.closed, decode(readFileSync(path)).width]).toEqual([true, 8]);
});

test("under fake timers, a missing file's stream is an error", async () => {
  await expect(decodeFrom(createReadStream(scratch().at('missing')))).rejects.toMatchObject({ code: 'ENOENT' });
});

test('a turn closes both ports of its channel', async () => {
  const ports = [];
  class Watched extends MessageChannel {
    constructor() {
      super();
      const { port1, port2 } = this;
      ports.push(vi.spyOn(port1, 'close'), vi.spyOn(port2, 'close'));
    }
  }
  vi.stubGlobal('MessageChannel', Watched);
  await decodeFrom(LARGE);
  expect(ports.length).toBeGreaterThan(0);
  for (const close of ports) expect(close).toHaveBeenCalled();
});

describe("where globals are stubs that throw, as in Next.js's edge runtime", () => {
  function forbidden() {
    throw new Error('not supported');
  }
  beforeEach(() => {
    vi.useRealTimers();
    vi.useFakeTimers({ toFake: ['performance'] });
    vi.stubGlobal('MessageChannel', forbidden);
    vi.spyOn(process, 'getBuiltinModule').mockImplementation(forbidden);
  });

  test('turns come by a timer', async () => {
    expect(await countTurns(() => decodeFrom(LARGE))).toBeGreaterThanOrEqual(2);
    expect((await decodeFrom(SMALL)).width).toBe(8);
  });

  test('with no timer either, calls go on without turns', async () => {
    vi.stubGlobal('setTimeout', forbidden);
    expect([(await decodeFrom(LARGE)).width, (await decodeFrom(SMALL)).width]).toEqual([SIDE, 8]);
  });

  test('PNG needs only CompressionStream, and says so if that is a stub too', async () => {
    expect((await encodePng(decode(SMALL)))[1]).toBe(80);
    vi.stubGlobal('CompressionStream', forbidden);
    await expect(encodePng(decode(SMALL))).rejects.toThrow('Writing PNG needs CompressionStream or node:zlib');
  });
});
