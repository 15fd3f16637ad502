import { asBytes, kindOf } from '../arrays.js';
import { NOTHING, type Request } from './inbox.js';
import type {
  AsyncByteSource,
  AsyncSource,
  BlobLike,
  ReadableLike,
  ReadableStreamLike,
  ResponseLike,
} from './source-types.js';
import { filledPart, Staging } from './sync-driver.js';

/** Some bytes, perhaps none for now; null at the end. */
export type Chunk = Uint8Array | null;

/** Any async source, behind one face. */
export interface Feed {
  /** Bytes that are at hand come back without a promise. Only sources that push give more than was asked for. */
  pull(request: Request): Chunk | Promise<Chunk>;
  /** Removes every lock and listener. */
  close(): void;
}

const READ_BYTES = 0x60000;

function limitOf(request: Request): number {
  return typeof request === 'number' ? request : request.length;
}

function checkChunk(chunk: unknown): Uint8Array {
  const bytes = asBytes(chunk);
  if (bytes) return bytes;
  const found = typeof chunk === 'string' ? 'strings; open it with no encoding or text decoder' : kindOf(chunk);
  throw new TypeError(`source must give bytes, but gives ${found}`);
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve));
}

function byteSourceFeed(source: AsyncByteSource): Feed {
  const staging = new Staging(READ_BYTES);
  return {
    async pull(request) {
      const into = staging.place(request);
      return filledPart(into, await source.read(into));
    },
    close() {},
  };
}

function iterableFeed(source: AsyncIterable<unknown>): Feed {
  const iterator = source[Symbol.asyncIterator]();
  return {
    async pull() {
      const { done, value } = await iterator.next();
      return done ? null : checkChunk(value);
    },
    // Calling `return` would end the caller's iterator.
    close() {},
  };
}

function defaultFeed(stream: ReadableStream, isOwn: boolean): Feed {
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

function byobFeed(reader: ReadableStreamBYOBReader): Feed {
  // A read detaches its buffer and hands it back anew, so it can target neither the output nor the window.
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

function webFeed(stream: ReadableStream, exact: boolean): Feed {
  if (stream.locked) throw new TypeError('source is locked to another reader; release that one first');
  try {
    if (exact) return byobFeed(stream.getReader({ mode: 'byob' }));
  } catch {
    // Not a byte stream, and there is no other way to ask.
  }
  return defaultFeed(stream, false);
}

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

function readableFeed(stream: ReadableLike): Feed {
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

function responseFeed(response: ResponseLike, exact: boolean): Feed {
  if (response.bodyUsed && response.ok && !exact) throw new TypeError('source is a Response whose body has been read');
  if (response.ok && response.body) return openFeed(response.body, exact);
  const status = `${response.status} ${response.statusText}`.trim();
  return {
    pull() {
      if (response.ok) return null;
      throw new TypeError(`source is a Response that is not ok: HTTP ${status}`);
    },
    close() {},
  };
}

function has<Kind>(source: unknown, method: keyof Kind): source is Kind {
  return typeof (source as Kind | undefined)?.[method] === 'function';
}

/** With `exact` off, the feed may take bytes that nobody asked for. */
export function openFeed(source: AsyncSource, exact: boolean): Feed {
  if (has<ReadableStreamLike>(source, 'getReader')) return webFeed(source as ReadableStream, exact);
  if (has<ReadableLike>(source, 'unshift') && has<ReadableLike>(source, 'on')) return readableFeed(source);
  if (has<AsyncByteSource>(source, 'read')) return byteSourceFeed(source);
  if (has<BlobLike>(source, 'stream')) return defaultFeed(source.stream() as ReadableStream, true);
  if (has<AsyncIterable<unknown>>(source, Symbol.asyncIterator)) return iterableFeed(source);
  if (typeof (source as ResponseLike)?.ok === 'boolean') return responseFeed(source as ResponseLike, exact);
  const remedy = source instanceof Promise ? '. Await it first' : '';
  throw new TypeError(
    `source must be bytes, a stream, a Blob, a Response, an async iterable or a ByteSource; got ${kindOf(source)}${remedy}`,
  );
}
