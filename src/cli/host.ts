import { Buffer } from 'node:buffer';
import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import type { AsyncSource } from '../index.js';
import { BrokenOutput, untilReady } from '../internal/index.js';

export interface Screen {
  columns: number;
  rows: number;
  /** Bits of colour. */
  depth: number;
}

/** All that the command needs from its process. */
export interface Host {
  stdin(): AsyncSource;
  /** True once standard input, which is no terminal, has given something. */
  hasPipedInput?(): Promise<boolean>;
  /** Colour is wanted even in a pipe. */
  forcesColor?: boolean;
  /** Throws `ClosedPipe` once nobody reads. */
  out(data: Uint8Array | string): void;
  err(text: string): void;
  /** Set where that stream is a terminal. */
  outScreen?: Screen;
  errScreen?: Screen;
}

/** Nobody reads, which needs no message. */
export class ClosedPipe extends BrokenOutput {}

/** Blocking gives backpressure for free, and leaves nothing unwritten at exit. */
function writeAll(fd: number, data: Uint8Array | string): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let at = 0; at < bytes.length; ) at += untilReady(() => writeSync(fd, bytes, at));
}

function send(stream: NodeJS.WriteStream & { fd: number }, data: Uint8Array | string): boolean {
  try {
    // A Windows console needs the stream, which converts UTF-8.
    if (stream.isTTY) stream.write(data);
    else writeAll(stream.fd, data);
    return true;
  } catch (error) {
    if (['EPIPE', 'EOF', 'ECONNRESET'].includes((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}

function screenOf(stream: NodeJS.WriteStream): Screen | undefined {
  return stream.isTTY
    ? { columns: stream.columns || 80, rows: stream.rows || 24, depth: stream.getColorDepth() }
    : undefined;
}

export function processHost(): Host & { close(): void } {
  let stdin: NodeJS.ReadStream | undefined;
  return {
    stdin: () => (stdin = process.stdin),
    async hasPipedInput() {
      if (isatty(0)) return false;
      stdin = process.stdin;
      if (!stdin.readableLength && !stdin.readableEnded)
        await Promise.race([once(stdin, 'readable'), once(stdin, 'end')]);
      return stdin.readableLength > 0;
    },
    forcesColor: !['0', 'false', undefined].includes(process.env.FORCE_COLOR),
    // After a fault standard input may still be open, and would keep the process alive.
    close: () => stdin?.destroy(),
    out(data) {
      if (!send(process.stdout, data)) throw new ClosedPipe();
    },
    err: (text) => send(process.stderr, text),
    outScreen: screenOf(process.stdout),
    errScreen: screenOf(process.stderr),
  };
}
