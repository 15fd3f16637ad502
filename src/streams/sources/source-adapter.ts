import { asBytes, kindOf } from '../../arrays.js';
import type { Request, Seekable } from '../input-buffer.js';

/** Some bytes, perhaps none for now; null at the end. */
export type Chunk = Uint8Array | null;

/** Lets the async driver treat every kind of source alike. */
export interface SourceAdapter {
  /** Bytes that are at hand come back without a promise. Only sources that push give more than was asked for. */
  pull(request: Request): Chunk | Promise<Chunk>;
  /** Removes every lock and listener. */
  close(): void;
  /** Nobody will read the rest, so what the source holds open can go. */
  abandon?(): void;
  /** Chunks that the source pushed unasked, and that have not been pulled yet. */
  queued?: Uint8Array[];
  /** Set where the source can be read from anywhere. */
  file?: Seekable;
}

export const READ_BYTES = 0x60000;

export function limitOf(request: Request): number {
  return typeof request === 'number' ? request : request.length;
}

export function checkChunk(chunk: unknown): Uint8Array {
  const bytes = asBytes(chunk);
  if (bytes) return bytes;
  const found = typeof chunk === 'string' ? 'strings; open it with no encoding or text decoder' : kindOf(chunk);
  throw new TypeError(`source must give bytes, but gives ${found}`);
}
