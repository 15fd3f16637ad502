import { close, closeSync, fstatSync, type PathLike, read, readSync, type Stats, stat, statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { NO_BYTES } from '../arrays.js';
import { wholeNumber } from '../options.js';
import { AsyncDriver } from '../streams/async-driver.js';
import { type Columns, InputBuffer, type Seekable } from '../streams/input-buffer.js';
import { SyncDriver } from '../streams/sync-driver.js';
import type { ByteSource, SignalLike } from '../streams/types.js';
import { ColumnReader } from './column-reader.js';

/** An ordinary file, a pipe, or something else: a device, a folder. Only an ordinary file is sure to answer a read. */
export type FileKind = 'file' | 'pipe' | 'other';

/** Which reads of a file may hold up the thread. */
export type Blocking = 'always' | 'for columns' | 'never';

/** A large file's first read is short, because the rest may be skipped, or read straight into place. */
const HEAD_BYTES = 0x1000;

const closeLater = promisify(close);
const readLater = promisify(read);

export function fileKindOf(status: Stats): FileKind {
  if (status.isFile()) return 'file';
  return status.isFIFO() ? 'pipe' : 'other';
}

/** A pipe of Windows. Asking for its status would use up a connection, so it is known by its name. */
export function isNamedPipe(path: PathLike): boolean {
  return process.platform === 'win32' && /^[\\/]{2}[.?][\\/]pipe[\\/]/i.test(String(path));
}

/** Undefined where it cannot be told: opening the path will say why. */
export function statusAt(path: PathLike): Stats | undefined {
  try {
    return isNamedPipe(path) ? undefined : statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The same without blocking. `node:fs/promises` takes much longer for it. */
export function statusLater(path: PathLike): Promise<Stats | undefined> {
  return new Promise<Stats | undefined>((resolve) => stat(path, (_, status) => resolve(status))).catch(() => undefined);
}

/** Repeats a read or write until it need not wait: Node makes a standard stream non-blocking once it is touched. */
export function untilReady(transfer: () => number): number {
  for (let pause = 0.05; ; pause = Math.min(pause * 2, 10)) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

/**
 * Reads a file from `position` until the array is full or the file ends, and gives the count. A mounted file system may
 * give less than it has, so only a read of 0 bytes is the end.
 */
export function fillFrom(fd: number, into: Uint8Array, position: number): number {
  let filled = 0;
  while (filled < into.length) {
    const count = readSync(fd, into, filled, into.length - filled, position + filled);
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

/** The same from the start of a file that is said to have this size, without blocking. */
export async function fillLater(fd: number, into: Uint8Array, size: number): Promise<number> {
  let filled = 0;
  // A read that had room for more, and ends just where the file should, saves a trip to the thread pool.
  while (filled < into.length && filled !== size) {
    const { bytesRead: count } = await readLater(fd, into, filled, into.length - filled, filled);
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

/**
 * Gives a source for `PnmReader` that reads a file descriptor from where it stands: a file, a pipe, or 0 for standard
 * input.
 *
 * @example
 * const first = new PnmReader(fileSource(0)).readImage();
 *
 * @throws {TypeError | RangeError} If `fd` is no whole number from 0 up.
 */
export function fileSource(fd: number): ByteSource {
  wholeNumber('fd', fd, 0, 0x7fffffff);
  return {
    read(into) {
      try {
        return untilReady(() => readSync(fd, into, 0, into.length, null));
      } catch (error) {
        // Windows ends a pipe with an error.
        if ((error as NodeJS.ErrnoException).code === 'EOF') return 0;
        throw error;
      }
    },
  };
}

/** An open file of any kind, which is read from its start. */
export class Descriptor implements Seekable {
  readonly fd: number;
  readonly kind: FileKind;
  /** Set where it can be read from anywhere. The files of /proc say that they are empty, and are read as streams. */
  readonly length: number | undefined;
  readonly #start: Uint8Array;
  readonly #columnReader = new ColumnReader();
  #offset: number;
  /** Set if the next read is of these. It leaves the offset as it is. */
  #columns: Columns | undefined;
  #reading: Promise<unknown> | undefined;
  #isClosed = false;

  /** `start` is its first bytes, if they have just been read. */
  constructor(fd: number, start: Uint8Array = NO_BYTES, status: Stats = fstatSync(fd)) {
    this.fd = fd;
    this.kind = fileKindOf(status);
    this.length = this.kind === 'file' && status.size > 0 ? status.size : undefined;
    this.#start = this.length === undefined ? NO_BYTES : start;
    this.#offset = this.#start.length;
  }

  seek(offset: number): void {
    this.#offset = offset;
  }

  aimAt(columns: Columns): boolean {
    this.#columns = this.#columnReader.pays(columns) ? columns : undefined;
    return this.#columns !== undefined;
  }

  /** All of an ordinary file, if it fits `space` with a byte to spare, which shows that it has not grown. It is then closed. */
  takeWhole(space: Uint8Array): Uint8Array | undefined {
    if (this.length === undefined || this.length >= space.length) return undefined;
    const start = this.#start;
    let length: number;
    space.set(start);
    try {
      length = start.length + fillFrom(this.fd, space.subarray(start.length), start.length);
    } catch {
      // The failure comes again when the file is read in pieces.
      return undefined;
    }
    if (length !== this.length) return undefined;
    this.closeNow();
    return space.subarray(0, length);
  }

  /** Runs routines with blocking reads, which are several times as fast. */
  syncDriver(): SyncDriver {
    const input = new InputBuffer(false, this.#seekable());
    input.bytes = this.#start;
    input.isBlocking = true;
    this.#columnReader.allowBlocking();
    return new SyncDriver(input, this.length === undefined ? fileSource(this.fd) : { read: this.#readNow });
  }

  /** Only an ordinary file's reads can block, because they are sure to end. */
  asyncDriver(signal: SignalLike | undefined, blocking: Blocking): AsyncDriver {
    const source =
      blocking === 'always' && this.length !== undefined ? { read: this.#readNow } : { read: this.#readLater };
    if (blocking !== 'never') this.#columnReader.allowBlocking();
    const driver = new AsyncDriver(source, false, signal, this.#seekable());
    driver.input.bytes = this.#start;
    return driver;
  }

  closeNow(): void {
    closeSync(this.fd);
  }

  /** Waits for a read that is under way, which could else be made on the next file to get this number. */
  async close(): Promise<void> {
    this.#isClosed = true;
    if (!this.#reading) return this.closeNow();
    await this.#reading.catch(() => {});
    await closeLater(this.fd);
  }

  #seekable(): Seekable | undefined {
    return this.length === undefined ? undefined : this;
  }

  #takeColumns(): Columns | undefined {
    const columns = this.#columns;
    this.#columns = undefined;
    return columns;
  }

  readonly #readNow = (into: Uint8Array): number => {
    const columns = this.#takeColumns();
    if (columns) return this.#columnReader.read(this.fd, into, columns);
    const isHeaderOfLarge = this.#offset === 0 && (this.length ?? 0) > into.length;
    const length = isHeaderOfLarge ? Math.min(into.length, HEAD_BYTES) : into.length;
    const count = readSync(this.fd, into, 0, length, this.#offset);
    this.#offset += count;
    return count;
  };

  readonly #readLater = async (into: Uint8Array): Promise<number> => {
    // The look past a tile's file would take longer than the tile.
    const isLittle = this.#columns !== undefined || this.#offset === this.length;
    if (isLittle && this.#columnReader.mayBlock) return this.#readNow(into);
    const columns = this.#takeColumns();
    const position = columns?.offset ?? (this.length === undefined ? null : this.#offset);
    for (let pause = 1; !this.#isClosed; pause = Math.min(pause * 2, 20)) {
      const reading = readLater(this.fd, into, 0, Math.min(into.length, columns?.length ?? Infinity), position);
      this.#reading = reading;
      try {
        const { bytesRead } = await reading;
        if (!columns) this.#offset += bytesRead;
        return bytesRead;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
        await setTimeout(pause);
      }
    }
    return 0;
  };
}
