import { closeSync, constants, fstatSync, openSync, type PathLike } from 'node:fs';
import { type FileHandle, open, stat } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { isMainThread } from 'node:worker_threads';
import { AsyncDriver } from '../streams/async-driver.js';
import { unlessAborted } from '../streams/signals.js';
import type { SignalLike } from '../streams/types.js';
import { FilePosition } from './descriptors.js';

export interface OpenFile {
  driver: AsyncDriver;
  close(): Promise<void>;
}

/** Opening a FIFO without this waits for a writer, where no signal can end the wait. */
export const READ_AT_ONCE: number = constants.O_RDONLY | constants.O_NONBLOCK;

/**
 * Only Linux lets a socket wait for a FIFO's first writer. And a worker must not make one: at its exit Node closes the
 * descriptor a second time, when the number may be another file's.
 */
const WATCHES_PIPES = isMainThread && process.platform === 'linux' && !('Deno' in globalThis || 'Bun' in globalThis);

/** A pipe of Windows. Asking for its status would use up a connection, so it is known by its name. */
export function isNamedPipe(path: PathLike): boolean {
  return process.platform === 'win32' && /^[\\/]{2}[.?][\\/]pipe[\\/]/i.test(String(path));
}

/** Loaded late, and not by `import()`, which Jest lacks. */
function net(): typeof import('node:net') {
  return process.getBuiltinModule('node:net');
}

/** Unlike a file's read, a socket's wait can be ended. */
function readSocket(pipe: Socket, signal: SignalLike | undefined): OpenFile {
  const driver = new AsyncDriver(pipe, false, signal);
  return {
    driver,
    async close() {
      driver.release();
      pipe.destroy();
    },
  };
}

/** Takes over a descriptor that was opened with `READ_AT_ONCE`. */
export async function watchPipe(fd: number, signal: SignalLike | undefined): Promise<OpenFile> {
  const { Socket } = net();
  return readSocket(new Socket({ fd, readable: true, writable: false }), signal);
}

/** True for a descriptor that `watchPipe` can take. */
export function isWatchable(fd: number): boolean {
  return WATCHES_PIPES && fstatSync(fd).isFIFO();
}

/** Opens a FIFO once it has a writer. */
async function awaitWriter(path: PathLike, signal: SignalLike | undefined): Promise<FileHandle> {
  const waiting = open(path, 'r');
  try {
    await unlessAborted(signal, () => waiting);
    // A second handle, whose reads never block.
    return await open(path, READ_AT_ONCE);
  } catch (error) {
    // Coming as a writer is the one way to end the wait, which would keep the process alive.
    if (signal?.aborted) await open(path, constants.O_RDWR).then((writer) => waiting.finally(() => writer.close()));
    throw error;
  } finally {
    await waiting.then((handle) => handle.close());
  }
}

/** Opens any kind of file for async steps, which the signal can end at any time. */
export async function openFile(path: PathLike, signal: SignalLike | undefined): Promise<OpenFile> {
  if (signal?.aborted) throw signal.reason;
  if (isNamedPipe(path)) return readSocket(net().connect(String(path)), signal);
  // Opening will say what is wrong.
  const isPipe = (await stat(path).catch(() => undefined))?.isFIFO();
  if (isPipe && WATCHES_PIPES) {
    const fd = openSync(path, READ_AT_ONCE);
    if (isWatchable(fd)) return watchPipe(fd, signal);
    closeSync(fd);
  }
  const handle = await (isPipe ? awaitWriter(path, signal) : open(path, READ_AT_ONCE));
  const file = FilePosition.of(await handle.stat().catch((error) => handle.close().then(() => Promise.reject(error))));
  const read = async (into: Uint8Array): Promise<number> => {
    for (let pause = 1; ; pause = Math.min(pause * 2, 20)) {
      try {
        const { bytesRead } = await handle.read(into, 0, into.length, file?.offset ?? null);
        return file?.advance(bytesRead) ?? bytesRead;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
        await setTimeout(pause);
      }
    }
  };
  return { driver: new AsyncDriver({ read }, false, signal, file), close: () => handle.close() };
}
