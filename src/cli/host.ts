import { Buffer } from 'node:buffer';
import { writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { BrokenOutput, type Stream, untilReady } from '../internal/index.js';
import { StandardInput } from './standard-input.js';

export interface Screen {
  columns: number;
  rows: number;
  /** Bits of colour. */
  depth: number;
}

/** All that the command needs from its process. */
export interface Host {
  stdin(): Stream;
  wholeStdin(): Promise<Uint8Array>;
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

/** Touching `process.stdout` makes a pipe non-blocking, and writes must then poll. So only a terminal has a `stream`. */
function send(fd: number, stream: NodeJS.WriteStream | undefined, data: Uint8Array | string): boolean {
  try {
    // A Windows console needs the stream, which converts UTF-8.
    if (stream) stream.write(data);
    else writeAll(fd, data);
    return true;
  } catch (error) {
    if (['EPIPE', 'EOF', 'ECONNRESET'].includes((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}

function screenOf(stream: NodeJS.WriteStream | undefined): Screen | undefined {
  return stream && { columns: stream.columns || 80, rows: stream.rows || 24, depth: stream.getColorDepth() };
}

export function processHost(): Host & { close(): void } {
  const stdin = new StandardInput();
  const outTerminal = isatty(1) ? process.stdout : undefined;
  const errTerminal = isatty(2) ? process.stderr : undefined;
  return {
    stdin: () => stdin as Stream,
    wholeStdin: async () => Buffer.concat(await process.stdin.toArray()),
    hasPipedInput: async () => !isatty(0) && stdin.hasMore(),
    forcesColor: !['0', 'false', undefined].includes(process.env.FORCE_COLOR),
    close: () => stdin.close(),
    out(data) {
      if (!send(1, outTerminal, data)) throw new ClosedPipe();
    },
    err: (text) => send(2, errTerminal, text),
    outScreen: screenOf(outTerminal),
    errScreen: screenOf(errTerminal),
  };
}
