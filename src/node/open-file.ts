// Opening a path, which may be that of a pipe or a device.

import { Buffer } from 'node:buffer';
import { closeSync, constants, fstat, open, openSync, type PathLike } from 'node:fs';
import type { Socket } from 'node:net';
import { promisify } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import { NO_BYTES } from '../arrays.js';
import { AsyncDriver } from '../streams/async-driver.js';
import { unlessAborted } from '../streams/signals.js';
import type { AsyncSource, SignalLike } from '../streams/types.js';
import {
  type Blocking,
  Descriptor,
  fileKindOf,
  fillFrom,
  fillLater,
  isNamedPipe,
  statusAt,
  statusLater,
} from './descriptors.js';

export interface OpenFile {
  driver: AsyncDriver;
  /** It is an ordinary file, which can be opened a second time. */
  isOrdinary: boolean;
  close(): Promise<void>;
}

/** All of a file's bytes, which are only lent, or else its descriptor. */
export type Fetched = Uint8Array | Descriptor;

/** A smaller file is read at one go. */
export const SMALL_BYTES = 0x20000;

/** Opening a FIFO without this waits for a writer, where no signal can end the wait. */
export const READ_AT_ONCE: number = constants.O_RDONLY | constants.O_NONBLOCK;

/**
 * Where a socket can take over a FIFO, a path is opened without asking first what it is, which would cost a small file a
 * fifth of its time. Only Linux lets a socket wait for a FIFO's first writer. And a worker must not make one: at its exit
 * Node closes the descriptor a second time, when the number may be another file's. Under `--permission`, any socket
 * needs `--allow-net`.
 */
const WATCHES_PIPES =
  isMainThread && process.platform === 'linux' && !('Deno' in globalThis || 'Bun' in globalThis || process.permission);

export const openLater = promisify(open);
const fstatLater = promisify(fstat);

/** Loaded late, and not by `import()`, which Jest lacks. */
function net(): typeof import('node:net') {
  return process.getBuiltinModule('node:net');
}

/** Opens a file with blocking calls, and reads it into `buffer` if it fits. Undefined if opening it could mean a wait. */
export function fetchNow(path: PathLike, buffer: Uint8Array): Fetched | undefined {
  const status = WATCHES_PIPES ? undefined : statusAt(path);
  if (isNamedPipe(path) || (status && fileKindOf(status) !== 'file')) return undefined;
  const fd = openSync(path, READ_AT_ONCE);
  let length: number;
  try {
    length = fillFrom(fd, buffer, 0);
  } catch {
    // A pipe has no positions. Any other failure comes again when the descriptor is read.
    return new Descriptor(fd);
  }
  if (length === buffer.length) return new Descriptor(fd, buffer);
  closeSync(fd);
  return buffer.subarray(0, length);
}

/** Opens a FIFO once it has a writer. */
async function awaitWriter(path: PathLike, signal: SignalLike | undefined): Promise<number> {
  const waiting = openLater(path, 'r');
  try {
    await unlessAborted(signal, () => waiting);
    // A second descriptor, whose reads never block.
    return await openLater(path, READ_AT_ONCE);
  } catch (error) {
    // Coming as a writer is the one way to end the wait, which would keep the process alive.
    if (signal?.aborted)
      await openLater(path, constants.O_RDWR).then((writer) => waiting.finally(() => closeSync(writer)));
    throw error;
  } finally {
    closeSync(await waiting);
  }
}

async function openDescriptor(path: PathLike, signal: SignalLike | undefined): Promise<Descriptor> {
  if (signal?.aborted) throw signal.reason;
  // Where the status cannot be had, opening will say why.
  const status = WATCHES_PIPES ? undefined : await statusLater(path);
  const isPipe = status && fileKindOf(status) === 'pipe';
  const fd = await (isPipe ? awaitWriter(path, signal) : openLater(path, READ_AT_ONCE));
  try {
    return new Descriptor(fd, NO_BYTES, await fstatLater(fd));
  } catch (error) {
    closeSync(fd);
    throw error;
  }
}

/** Reads a small file and closes it, unless that fails or the file has grown. It is then read in pieces, as any other. */
async function wholeIfSmall(file: Descriptor): Promise<Fetched> {
  if (file.length === undefined || file.length >= SMALL_BYTES) return file;
  const buffer = new Uint8Array(Buffer.allocUnsafeSlow(file.length + 1).buffer);
  const length = await fillLater(file.fd, buffer, file.length).catch(() => undefined);
  if (length !== file.length) return file;
  file.closeNow();
  return buffer.subarray(0, length);
}

export function openSource(source: AsyncSource, signal: SignalLike | undefined): OpenFile {
  const driver = new AsyncDriver(source, false, signal);
  return { driver, isOrdinary: false, close: async () => void driver.release() };
}

/** Unlike a file's read, a socket's wait can be ended. */
function openSocket(pipe: Socket, signal: SignalLike | undefined): OpenFile {
  const opened = openSource(pipe, signal);
  return { ...opened, close: () => opened.close().then(() => void pipe.destroy()) };
}

/** Opens any kind of file for async routines, which the signal can end at any time. It takes over what has been `fetched`. */
export async function openFile(
  path: PathLike,
  signal: SignalLike | undefined,
  fetched?: Fetched,
  blocking: Blocking = 'never',
): Promise<OpenFile> {
  if (isNamedPipe(path)) return openSocket(net().connect(String(path)), signal);
  const file = fetched ?? (await openDescriptor(path, signal));
  if (!(file instanceof Descriptor)) return { ...openSource(file, signal), isOrdinary: true };
  // Opening a pipe has woken its writer, so it must be read through this very descriptor.
  if (file.kind === 'pipe' && WATCHES_PIPES) {
    return openSocket(new (net().Socket)({ fd: file.fd, readable: true, writable: false }), signal);
  }
  return { driver: file.asyncDriver(signal, blocking), isOrdinary: file.kind === 'file', close: () => file.close() };
}

/** The same for a file of which all will be read. */
export async function openWhole(path: PathLike, signal: SignalLike | undefined): Promise<OpenFile> {
  return openFile(path, signal, isNamedPipe(path) ? undefined : await wholeIfSmall(await openDescriptor(path, signal)));
}
