import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { AsyncPnmReader, PnmReader } from 'pnm-wasm';
import { describe, expect, onTestFinished, test } from 'vitest';
import { bytes, chunksOf, sourceOf, streamed, text } from '../support/bytes.js';
import { faultOf } from '../support/expect.js';
import { collect } from '../support/streams.js';

const FRAME = 'P5 2 1 255\n\nA';

test('lines and frames alternate, and no byte past a line is asked for', () => {
  const source = sourceOf(bytes(`hello\r\n${FRAME}caf\xc3\xa9\n\n\n${FRAME}last`));
  const reader = new PnmReader(source, { mode: 'strict' });
  expect([reader.readLine(), source.furthestAsked, reader.position]).toEqual(['hello', 7, 7]);
  expect([...reader.readImage().data]).toEqual([10, 65]);
  expect([reader.readLine(), reader.readLine()]).toEqual(['café', '']);
  expect([...reader.readImage().data]).toEqual([10, 65]);
  expect([reader.readLine(), reader.readLine(), reader.readImage()]).toEqual(['last', null, null]);
});

test('in the middle of an image it is a mistake that consumes nothing', () => {
  const reader = new PnmReader(bytes(`${FRAME}ok\n`));
  reader.readHeader();
  expect(() => reader.readLine()).toThrow(TypeError);
  expect([[...reader.readRows(1)], reader.readLine()]).toEqual([[10, 65], 'ok']);
});

test('a line takes at most maxHeaderBytes', () => {
  const source = sourceOf(bytes('1234567\n12345678\n'));
  const reader = new PnmReader(source, { maxHeaderBytes: 8 });
  expect(reader.readLine()).toBe('1234567');
  expect([faultOf(() => reader.readLine()).code, source.at]).toEqual(['LIMIT_EXCEEDED', 16]);
});

describe.each([
  ['a Readable', (chunks) => Readable.from(chunks, { objectMode: false })],
  ['an async iterable', streamed],
])('what stands in place of a frame is not lost, on %s', (_, open) => {
  test.each([
    ['', 'ERR no camera\n', 'BAD_MAGIC'],
    [' \n', 'Busy, try later\n', 'BAD_MAGIC'],
    ['', '# a note\nPlease wait\n', 'BAD_MAGIC'],
    [FRAME, 'ERR no camera\n', 'TRAILING_DATA'],
    [`${FRAME}\n`, 'Phew\n', 'TRAILING_DATA'],
  ])('%j and %j', async (before, message, code) => {
    for (const size of [1, 3, 100]) {
      const source = open(chunksOf(bytes(before, message), () => size));
      const reader = new AsyncPnmReader(source);
      await expect(collect(reader)).rejects.toMatchObject({ code });
      expect(reader.position).toBe(before.length);
      expect(text(bytes(reader.release(), ...(await collect(source))))).toBe(message);
    }
  });
});

test('on a socket, a line waits for its end, and hears of a reset or an abort', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  // Wine tells Node of a reset as if it were an ordinary end.
  const ends = process.platform === 'win32' ? ['abort', 'close'] : ['reset', 'abort', 'close'];
  for (const end of ends) {
    const socket = connect(server.address().port, '127.0.0.1');
    const [[peer]] = await Promise.all([once(server, 'connection'), once(socket, 'connect')]);
    const reader = new AsyncPnmReader(socket);
    peer.write(`OK\n${FRAME}half a li`);
    expect([await reader.readLine(), (await reader.readImage()).width]).toEqual(['OK', 2]);
    const line = reader.readLine({ signal: end === 'abort' ? AbortSignal.timeout(20) : undefined });
    if (end === 'reset') peer.resetAndDestroy();
    if (end === 'close') peer.end();
    const outcome = await line.catch(({ code, name }) => (end === 'reset' ? code : name));
    expect(outcome).toBe({ reset: 'ECONNRESET', abort: 'TimeoutError', close: 'half a li' }[end]);
    peer.destroy();
    socket.destroy();
  }
});

test('rows above the high-water mark leave it alone, and keep the backpressure', async () => {
  const [rowBytes, chunkBytes] = [20_000, 200_000];
  let sent = 0;
  function* chunks() {
    yield bytes(`P5 ${rowBytes} 1000 255\n`);
    for (; sent < rowBytes * 1000; sent += chunkBytes) yield new Uint8Array(chunkBytes);
  }
  const stream = Readable.from(chunks(), { objectMode: false }).pipe(new PassThrough({ highWaterMark: 1000 }));
  const reader = new AsyncPnmReader(stream);
  await reader.readHeader();
  for (let row = 0; row < 1000; row++) {
    await reader.readRows(1);
    expect(sent - reader.position).toBeLessThan(6 * chunkBytes);
  }
  expect(stream.readableHighWaterMark).toBe(1000);
});
