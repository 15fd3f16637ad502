import { NOTHING } from '../inbox.js';
import type { ReadableLike } from '../source-types.js';
import { type Chunk, checkChunk, type Feed, limitOf, nextTurn } from './feed.js';

/** Takes at most `limit` of the bytes that the stream has buffered. */
function takeBuffered(stream: ReadableLike, limit: number): Chunk {
  const size = Math.max(1, Math.min(limit, stream.readableLength));
  // Asking for more than the high-water mark would raise it for good.
  const chunk = stream.readableObjectMode || size > stream.readableHighWaterMark ? stream.read() : stream.read(size);
  if (chunk === null) return null;
  const bytes = checkChunk(chunk);
  if (bytes.length <= limit) return bytes;
  // At once: after one await the stream may have ended, and would drop the bytes.
  stream.unshift((ArrayBuffer.isView(chunk) ? (chunk as Uint8Array) : bytes).subarray(limit));
  return bytes.subarray(0, limit);
}

export function readableFeed(stream: ReadableLike): Feed {
  let wake: ((chunk: Chunk) => void) | undefined;
  let failure: unknown;
  const onChange = (): void => wake?.(NOTHING);
  const onError = (error: unknown): void => {
    failure = error;
    onChange();
  };
  // Held between calls too: with no 'readable' listener, Node drains a child's pipes when the child exits.
  const listeners = Object.entries({ readable: onChange, end: onChange, close: onChange, error: onError });
  for (const [event, listener] of listeners) stream.on(event, listener);
  return {
    pull(request) {
      const chunk = takeBuffered(stream, limitOf(request));
      if (chunk || stream.readableEnded) return chunk;
      if (!failure && !stream.destroyed) return new Promise((resolve) => (wake = resolve));
      // The 'error' event may be still to come, and must find a listener.
      return nextTurn().then(() => {
        throw failure ?? stream.errored ?? new Error('The source was destroyed before its end');
      });
    },
    close() {
      for (const [event, listener] of listeners) stream.removeListener(event, listener);
    },
  };
}
