import { kindOf } from '../../arrays.js';
import { has } from '../shapes.js';
import type { AsyncSink, ByteSink, WritableLike, WritableStreamLike } from '../types.js';
import type { Outlet } from './outlet.js';
import { writableOutlet } from './writable.js';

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
    async flush(close) {
      await written;
      // A stream that failed after its last write has its own error in `ready`.
      if (writer.desiredSize === null) await writer.ready;
      if (close) await writer.close();
    },
    release: () => writer.releaseLock(),
  };
}

function fileOutlet(file: OpenFile): Outlet {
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

export function openOutlet(sink: AsyncSink): Outlet {
  if (has<WritableStreamLike>(sink, 'getWriter')) return webOutlet(sink as WritableStream);
  if (has<WritableLike>(sink, 'removeListener') && has<WritableLike>(sink, 'end')) return writableOutlet(sink);
  if (has<OpenFile>(sink, 'truncate') && has<OpenFile>(sink, 'close')) return fileOutlet(sink);
  return { write: writeFunction(sink as ByteSink), flush() {}, release() {} };
}
