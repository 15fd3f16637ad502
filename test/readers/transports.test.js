import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { AsyncPnmReader } from 'pnm-wasm';
import { expect, onTestFinished, test } from 'vitest';
import { bytes, text } from '../support/bytes.js';

async function socketThatGets(payload) {
  const server = createServer((socket) => socket.end(payload)).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  return connect(server.address().port, '127.0.0.1');
}

test('after a header, the first raster byte is still on the socket', async () => {
  const socket = await socketThatGets(bytes('P5 3 1 255\n\n#A'));
  const reader = new AsyncPnmReader(socket);
  expect((await reader.readHeader()).width).toBe(3);
  expect(reader.release()).toHaveLength(0);
  expect(text(await buffer(socket))).toBe('\n#A');
});

test.each([
  ['raw', bytes('P5 1000 300 255\n', 'A'.repeat(300000))],
  ['plain', bytes('P2 1000 300 255\n', '65 '.repeat(300000))],
])("another protocol's bytes after a %s frame stay intact", async (_, frame) => {
  const socket = await socketThatGets(bytes(frame, '\r\n250 OK\r\n'));
  const reader = new AsyncPnmReader(socket);
  expect(text((await reader.readImage()).data)).toBe('A'.repeat(300000));
  reader.release();
  expect(text(await buffer(socket))).toBe('\r\n250 OK\r\n');
});

test.each([
  ['P5 2 1 255\nAB', [65, 66]],
  ['P3 1 1 255\n1 2 3\n', [1, 2, 3]],
  ['P1 2 1\n01', [1, 0]],
])('a child that sends %j only once the last frame was delivered does not deadlock', async (frame, samples) => {
  const program = `const send = () => process.stdout.write(${JSON.stringify(frame)}); send(); process.stdin.on('data', send)`;
  const child = spawn(process.execPath, ['-e', program]);
  onTestFinished(() => child.kill());
  const frames = [];
  for await (const { data } of new AsyncPnmReader(child.stdout)) {
    if (frames.push([...data]) < 4) child.stdin.write('more');
    else child.stdin.end();
  }
  expect(frames).toEqual(Array(4).fill(samples));
});
