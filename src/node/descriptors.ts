import { fstatSync, readSync } from 'node:fs';
import { wholeNumber } from '../options.js';
import { InputBuffer, type Seekable } from '../streams/input-buffer.js';
import { SyncDriver } from '../streams/sync-driver.js';
import type { ByteSource } from '../streams/types.js';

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

/** A `ByteSource` that reads a descriptor from where it stands: a file, a pipe, or 0 for standard input. */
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

/** Where the next read of an ordinary file begins. */
export class FilePosition implements Seekable {
  readonly length: number;
  offset = 0;

  constructor(length: number) {
    this.length = length;
  }

  /** Files such as those of /proc say that they are empty, and must be read as streams. */
  static of(status: { isFile(): boolean; size: number }): FilePosition | undefined {
    return status.isFile() && status.size ? new FilePosition(status.size) : undefined;
  }

  seek(offset: number): void {
    this.offset = offset;
  }

  /** Hands an input the file's first bytes, which have been read already. */
  startWith(bytes: Uint8Array, input: InputBuffer): void {
    input.bytes = bytes;
    this.offset = bytes.length;
  }

  advance(count: number): number {
    this.offset += count;
    return count;
  }

  /** Reads the descriptor from here on, with blocking reads. */
  sourceOf(fd: number): ByteSource {
    return { read: (into) => this.advance(readSync(fd, into, 0, into.length, this.offset)) };
  }
}

/** Runs steps on the whole of a file that has just been opened, with blocking reads. */
export function blockingDriver(fd: number): SyncDriver {
  const file = FilePosition.of(fstatSync(fd));
  return new SyncDriver(new InputBuffer(false, file), file?.sourceOf(fd) ?? fileSource(fd));
}
