import { kindOf } from '../arrays.js';
import { nextTurn } from '../readers/feeds/feed.js';
import type { EmitterLike } from '../readers/source-types.js';

/** Takes all of the bytes, and may keep the array. An async writer waits for a promise that it returns. */
export type ByteSink = { write(bytes: Uint8Array): unknown } | ((bytes: Uint8Array) => unknown);

/** Node's `Writable`. */
export interface WritableLike extends EmitterLike {
  write(bytes: Uint8Array, done: (error?: unknown) => void): boolean;
  end(done: (error?: unknown) => void): unknown;
}

/** The web's `WritableStream`. */
export interface WritableStreamLike {
  getWriter(): unknown;
}

export type AsyncSink = ByteSink | WritableLike | WritableStreamLike;

/** Any async sink, behind one face. */
export interface Outlet {
  /** Settles when the sink can take more. */
  write(bytes: Uint8Array): unknown;
  /** Settles when the sink has taken everything. */
  flush(close: boolean): unknown;
  /** Removes every lock and listener. */
  release(): void;
}

export function writeFunction(sink: ByteSink): (bytes: Uint8Array) => unknown {
  if (typeof sink === 'function') return sink;
  if (typeof sink?.write === 'function') return (bytes) => sink.write(bytes);
  throw new TypeError(
    `sink must be a function, have a write method or, for AsyncPnmWriter, be a stream; got ${kindOf(sink)}`,
  );
}

function webOutlet(stream: WritableStream): Outlet {
  const writer = stream.getWriter();
  let written: Promise<void> | undefined;
  return {
    write(bytes) {
      written = writer.write(bytes);
      // A failure shows again in `ready`, or in the flush.
      written.catch(() => {});
      return writer.desiredSize === null || writer.desiredSize <= 0 ? writer.ready : undefined;
    },
    flush: (close) => (close ? Promise.resolve(written).then(() => writer.close()) : written),
    release: () => writer.releaseLock(),
  };
}

function nodeOutlet(stream: WritableLike): Outlet {
  let failure: unknown;
  let pending = 0;
  let wake: (() => void) | undefined;
  const onError = (error: unknown): void => {
    failure ??= error;
    wake?.();
  };
  const onClose = (): void => onError(pending ? new Error('The sink was closed before it took all bytes') : undefined);
  const onDone = (error?: unknown): void => {
    pending--;
    onError(error ?? undefined);
  };
  const drained = async (): Promise<void> => {
    while (pending && !failure) await new Promise<void>((resolve) => (wake = resolve));
    if (!failure) return;
    // The 'error' event comes after the callback, and must find a listener.
    await nextTurn();
    throw failure;
  };
  stream.on('error', onError);
  stream.on('close', onClose);
  return {
    write(bytes) {
      pending++;
      return failure || !stream.write(bytes, onDone) ? drained() : undefined;
    },
    flush(close) {
      if (close) {
        pending++;
        stream.end(onDone);
      }
      return drained();
    },
    release() {
      stream.removeListener('close', onClose);
      // A stream that failed reports it only once it has closed, which may take longer than that.
      if (!failure || (stream as { closed?: boolean }).closed !== false) stream.removeListener('error', onError);
    },
  };
}

export function openOutlet(sink: AsyncSink): Outlet {
  if (typeof (sink as WritableStreamLike)?.getWriter === 'function') return webOutlet(sink as WritableStream);
  if (typeof (sink as WritableLike)?.removeListener === 'function') return nodeOutlet(sink as WritableLike);
  return { write: writeFunction(sink as ByteSink), flush() {}, release() {} };
}
