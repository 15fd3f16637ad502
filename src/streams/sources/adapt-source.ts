import { kindOf } from '../../arrays.js';
import { has, isPromise, isReadable } from '../duck-types.js';
import { createReadBuffer, filledPart } from '../read-buffer.js';
import type { AsyncByteSource, AsyncSource, ReadableStreamLike, ResponseLike } from '../types.js';
import { blobAdapter } from './blob.js';
import { readableAdapter } from './readable.js';
import { checkChunk, READ_BYTES, type SourceAdapter } from './source-adapter.js';
import { webAdapter } from './web.js';

function byteSourceAdapter(source: AsyncByteSource): SourceAdapter {
  const bufferFor = createReadBuffer(READ_BYTES);
  return {
    pull(request) {
      const into = bufferFor(request);
      const count = source.read(into);
      return isPromise(count) ? count.then((value) => filledPart(into, value)) : filledPart(into, count);
    },
    close() {},
  };
}

function iterableAdapter(source: AsyncIterable<unknown>): SourceAdapter {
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

function responseAdapter(response: ResponseLike, exact: boolean): SourceAdapter {
  const { ok, body } = response;
  if (response.bodyUsed && ok && !exact) throw new TypeError('source is a Response whose body has been read');
  // An unread body would hold its connection.
  const abandon = (): void => {
    if (has<ReadableStream>(body, 'cancel')) body.cancel().catch(() => {});
  };
  if (ok && body) return { abandon, ...adaptSource(body, exact) };
  const status = `${response.status} ${response.statusText}`.trim();
  return {
    pull() {
      if (ok) return null;
      throw new TypeError(`source is a Response that is not ok: HTTP ${status}`);
    },
    close() {},
  };
}

/** With `exact` off, the adapter may take bytes that nobody asked for. */
export function adaptSource(source: AsyncSource, exact: boolean): SourceAdapter {
  if (has<ReadableStreamLike>(source, 'getReader')) return webAdapter(source as ReadableStream, exact);
  if (isReadable(source)) return readableAdapter(source);
  if (has<AsyncByteSource>(source, 'read')) return byteSourceAdapter(source);
  if (has<Blob>(source, 'stream') || /^(Blob|File)$/.test(kindOf(source))) return blobAdapter(source as Blob);
  if (has<AsyncIterable<unknown>>(source, Symbol.asyncIterator)) return iterableAdapter(source);
  if (typeof (source as ResponseLike)?.ok === 'boolean') return responseAdapter(source as ResponseLike, exact);
  let remedy = isPromise(source) ? '. Await it first' : '';
  if (typeof (source as ResponseLike)?.bodyUsed === 'boolean') remedy = ". Pass the request's body";
  throw new TypeError(
    `source must be bytes, a stream, a Blob, a Response, an async iterable or a ByteSource; got ${kindOf(source)}${remedy}`,
  );
}
