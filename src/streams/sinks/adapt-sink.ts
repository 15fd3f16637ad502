import { kindOf } from '../../arrays.js';
import { has } from '../duck-types.js';
import type { AsyncSink, ByteSink, WritableLike, WritableStreamLike } from '../types.js';
import { writableAdapter } from './writable.js';

/** Lets the async writer treat every kind of sink alike. */
export interface SinkAdapter {
  /** Settles when the sink can take more. */
  write(bytes: Uint8Array): unknown;
  /** Settles when the sink has taken everything and, if it is to `close`, has closed. */
  flush(close: boolean): unknown;
  /** Removes every lock and listener. */
  release(): void;
}

/** Node's `FileHandle`, or Deno's file. */
interface OpenFile {
  write(bytes: Uint8Array): Promise<number | { bytesWritten: number }>;
  truncate(): unknown;
  close(): unknown;
}

export function writeFunction(sink: ByteSink): (bytes: Uint8Array) => unknown {
  if (typeof sink === 'function') return sink;
  if (typeof sink?.write === 'function') return (bytes) => sink.write(bytes);
  throw new TypeError(
    `sink must be a function, have a write method or, for AsyncPnmWriter, be a stream; got ${kindOf(sink)}`,
  );
}

function webAdapter(stream: WritableStream): SinkAdapter {
  const writer = stream.getWriter();
  let written: Promise<void> | undefined;
  return {
    write(bytes) {
      written = writer.write(bytes);
      // A failure shows again in `ready`, or in the flush.
      written.catch(() => {});
      return writer.desiredSize === null || writer.desiredSize <= 0 ? writer.ready : undefined;
    },
    async flush(close) {
      await written;
      // A stream that failed after its last write has its own error in `ready`.
      if (writer.desiredSize === null) await writer.ready;
      if (close) await writer.close();
    },
    release: () => writer.releaseLock(),
  };
}

function fileAdapter(file: OpenFile): SinkAdapter {
  return {
    async write(bytes) {
      // A write may take only some of the bytes.
      for (let at = 0; at < bytes.length; ) {
        const result = await file.write(bytes.subarray(at));
        const count = typeof result === 'number' ? result : (result?.bytesWritten ?? bytes.length);
        if (!count) throw new Error('The file takes no more bytes');
        at += count;
      }
    },
    flush: (close) => close && file.close(),
    release() {},
  };
}

export function adaptSink(sink: AsyncSink): SinkAdapter {
  if (has<WritableStreamLike>(sink, 'getWriter')) return webAdapter(sink as WritableStream);
  if (has<WritableLike>(sink, 'removeListener') && has<WritableLike>(sink, 'end')) return writableAdapter(sink);
  if (has<OpenFile>(sink, 'truncate') && has<OpenFile>(sink, 'close')) return fileAdapter(sink);
  return { write: writeFunction(sink as ByteSink), flush() {}, release() {} };
}
