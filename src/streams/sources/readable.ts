import { NO_BYTES } from '../../arrays.js';
import { has, listen } from '../duck-types.js';
import { nextTurn } from '../next-turn.js';
import type { ReadableLike } from '../types.js';
import { type Chunk, checkChunk, limitOf, READ_BYTES, type SourceAdapter } from './source-adapter.js';

/** What only some streams have: Node's own, readable-stream, streamx (tar-stream) and minipass (tar) all differ. */
interface AnyReadable extends ReadableLike {
  emit(event: string, ...values: unknown[]): unknown;
  listenerCount(event: string): number;
  resume(): unknown;
  destroy(): unknown;
  unshift?(chunk: unknown): void;
  readableLength?: number;
  readableEnded?: boolean;
  destroyed?: boolean;
  errored?: unknown;
  autoClose?: boolean;
  /** On a server's request. */
  method?: unknown;
  _readableState?: { endEmitted?: boolean; objectMode?: boolean; highWaterMark?: number };
}

const POLL_MS = 100;

/** Reads a whole chunk and puts back what is past `limit`. Only the part that is kept reaches 'data' listeners. */
function readAndReturn(stream: Required<AnyReadable>, limit: number): Chunk {
  const { emit } = stream;
  const wasOwn = Object.hasOwn(stream, 'emit');
  const isHeard = stream.listenerCount('data') > 0;
  let chunk: unknown;
  if (isHeard) stream.emit = (event, ...values) => event === 'data' || emit.call(stream, event, ...values);
  try {
    chunk = stream.read();
  } finally {
    if (isHeard && wasOwn) stream.emit = emit;
    else if (isHeard) Reflect.deleteProperty(stream, 'emit');
  }
  if (chunk === null) return null;
  const bytes = checkChunk(chunk);
  // A Buffer stays a Buffer for those who see it next.
  const view = ArrayBuffer.isView(chunk) ? (chunk as Uint8Array) : bytes;
  // At once: after one await the stream may have ended, and would drop the bytes.
  if (bytes.length > limit) stream.unshift(view.subarray(limit));
  if (isHeard) stream.emit('data', view.subarray(0, limit));
  return bytes.subarray(0, limit);
}

/** Takes at most `limit` of the bytes that the stream has buffered, if it can take any back. */
function takeBuffered(stream: AnyReadable, limit: number): Chunk {
  const state = stream._readableState;
  const countsBytes = state?.objectMode === false;
  if (!countsBytes && stream.unshift) return readAndReturn(stream as Required<AnyReadable>, limit);
  // Reading all and putting some back would make the stream pull more each time, however much it holds.
  const size = countsBytes ? Math.max(1, Math.min(limit, stream.readableLength ?? 0, READ_BYTES)) : undefined;
  const highWaterMark = state?.highWaterMark;
  const chunk = stream.read(size);
  // Asking for more than the high-water mark has raised it.
  if (countsBytes) state.highWaterMark = highWaterMark;
  return chunk === null ? null : checkChunk(chunk);
}

/** A file is closed. An upload is drained, because destroying it would take the socket that the answer needs. */
function abandon(stream: AnyReadable): void {
  if (stream.autoClose && has<{ close(): void }>(stream, 'close')) {
    stream.on('error', () => {});
    stream.destroy();
  } else if (typeof stream.method === 'string') nextTurn().then(() => stream.resume());
}

export function readableAdapter(source: ReadableLike): SourceAdapter {
  const stream = source as AnyReadable;
  const queued: Uint8Array[] = [];
  let wake: ((chunk: Chunk) => void) | undefined;
  let failure: unknown;
  let hasEnded = stream.readableEnded === true || stream._readableState?.endEmitted === true;
  let isClosed = false;
  let isReading = false;
  const onChange = (): void => wake?.(NO_BYTES);
  // Held between calls too: with no 'readable' listener, Node drains a child's pipes when the child exits.
  const listeners: Record<string, (value: unknown) => void> = {
    end() {
      hasEnded = true;
      onChange();
    },
    close() {
      isClosed = true;
      onChange();
    },
    error(error) {
      failure ??= error;
      onChange();
    },
    readable: onChange,
  };
  // A 'readable' listener holds back only Node's kind. The others flow for any 'data' listener, and must be caught.
  const flowsAnyway = stream.readableLength === undefined;
  if (flowsAnyway) {
    listeners.data = (chunk) => {
      if (isReading) return;
      stream.pause();
      try {
        queued.push(checkChunk(chunk));
      } catch (error) {
        failure ??= error;
      }
      onChange();
    };
  }
  const close = listen(stream, listeners);
  if (flowsAnyway) stream.pause();
  let poll: ReturnType<typeof setTimeout> | undefined;
  const waitForChange = (resolve: (chunk: Chunk) => void): void => {
    wake = resolve;
    if (!flowsAnyway) return;
    // A minipass tells of its end only while it flows, and of being destroyed never.
    clearTimeout(poll);
    poll = setTimeout(onChange, POLL_MS);
    poll.unref?.();
    stream.resume();
  };

  return {
    pull(request) {
      isReading = true;
      const chunk = queued.shift() ?? takeBuffered(stream, limitOf(request));
      isReading = false;
      if (chunk || (hasEnded && !failure)) return chunk;
      if (!failure && !isClosed && !stream.destroyed) return new Promise(waitForChange);
      // The 'error' or 'end' event may be still to come, and must find a listener.
      return nextTurn().then(() => {
        if (hasEnded && !failure) return null;
        throw failure ?? stream.errored ?? new Error('The source was destroyed before its end');
      });
    },
    close() {
      clearTimeout(poll);
      if (flowsAnyway && !hasEnded) stream.pause();
      close();
      // A stream that must close first reports its error late, when the caller has had it from us already.
      if (stream.errored && !failure) stream.on('error', () => {});
    },
    abandon: () => abandon(stream),
    queued,
  };
}
