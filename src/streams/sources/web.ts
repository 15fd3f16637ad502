import { nextTurn } from '../next-turn.js';
import { checkChunk, limitOf, READ_BYTES, type SourceAdapter } from './source-adapter.js';

export function defaultAdapter(stream: ReadableStream, isOwn: boolean): SourceAdapter {
  const reader = stream.getReader();
  return {
    async pull() {
      const { done, value } = await reader.read();
      return done ? null : checkChunk(value);
    },
    close() {
      if (isOwn) reader.cancel().catch(() => {});
      reader.releaseLock();
    },
  };
}

function byobAdapter(reader: ReadableStreamBYOBReader): SourceAdapter {
  // A read detaches its buffer and hands it back anew, so it can target neither the output nor an engine's memory.
  let buffer = new ArrayBuffer(64);
  let endPendingRead: ((chunk: null) => void) | undefined;
  // A stream that closes without answering its last request would leave that read waiting for ever.
  reader.closed.then(nextTurn).then(
    () => endPendingRead?.(null),
    () => {},
  );
  return {
    pull(request) {
      const length = Math.min(limitOf(request), READ_BYTES);
      if (buffer.byteLength < length) buffer = new ArrayBuffer(length);
      return new Promise((resolve, reject) => {
        endPendingRead = resolve;
        reader.read(new Uint8Array(buffer, 0, length)).then(({ value }) => {
          if (value) buffer = value.buffer;
          resolve(value?.length ? value : null);
        }, reject);
      });
    },
    close: () => reader.releaseLock(),
  };
}

export function webAdapter(stream: ReadableStream, exact: boolean): SourceAdapter {
  if (stream.locked) throw new TypeError('source is locked to another reader; release that one first');
  try {
    if (exact) return byobAdapter(stream.getReader({ mode: 'byob' }));
  } catch {
    // Not a byte stream, and there is no other way to ask.
  }
  return defaultAdapter(stream, false);
}
