// Pipes that have a path: FIFOs, or on Windows its named pipes.
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, constants, createWriteStream, openSync } from 'node:fs';
import { createServer } from 'node:net';
import { PassThrough } from 'node:stream';
import { onTestFinished } from 'vitest';
import { IS_WINDOWS } from './programs.js';

/** A FIFO can be opened before it has a writer. A named pipe of Windows cannot: it is made by its writer. */
export const HAS_FIFOS = !IS_WINDOWS;

export function makeFifo(path) {
  execFileSync('mkfifo', [path]);
  return path;
}

function openFifo(folder, writer) {
  const path = makeFifo(folder.at(`pipe-${randomUUID()}`));
  const file = createWriteStream(path).on('error', () => {});
  writer.pipe(file);
  onTestFinished(() => {
    // If no reader has come, the writer still waits for one.
    if (file.pending) closeSync(openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
    file.destroy();
  });
  return path;
}

async function openNamedPipe(writer) {
  const path = `\\\\.\\pipe\\pnm-wasm-${randomUUID()}`;
  const server = createServer((socket) => {
    server.close();
    writer.pipe(socket.on('error', () => {}));
    writer.on('close', () => socket.end());
  });
  onTestFinished(() => {
    server.close();
    writer.destroy();
  });
  await once(server.listen(path), 'listening');
  return path;
}

/** A pipe for the length of one test, and the stream that writes to it. */
export async function openPipe(folder) {
  const writer = new PassThrough();
  const path = IS_WINDOWS ? await openNamedPipe(writer) : openFifo(folder, writer);
  return { path, writer };
}
