import { kindOf } from '../../arrays.js';
import { has, isPromise, isReadable } from '../shapes.js';
import { createStaging, filledPart } from '../staging.js';
import type { AsyncByteSource, AsyncSource, ReadableStreamLike, ResponseLike } from '../types.js';
import { blobFeed } from './blob.js';
import { checkChunk, type Feed, READ_BYTES } from './feed.js';
import { readableFeed } from './readable.js';
import { webFeed } from './web.js';

function byteSourceFeed(source: AsyncByteSource): Feed {
  const stage = createStaging(READ_BYTES);
  return {
    pull(request) {
      const into = stage(request);
      const count = source.read(into);
      return isPromise(count) ? count.then((value) => filledPart(into, value)) : filledPart(into, count);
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

function responseFeed(response: ResponseLike, exact: boolean): Feed {
  const { ok, body } = response;
  if (response.bodyUsed && ok && !exact) throw new TypeError('source is a Response whose body has been read');
  // An unread body would hold its connection.
  const abandon = (): void => {
    if (has<ReadableStream>(body, 'cancel')) body.cancel().catch(() => {});
  };
  if (ok && body) return { abandon, ...openFeed(body, exact) };
  const status = `${response.status} ${response.statusText}`.trim();
  return {
    pull() {
      if (ok) return null;
      throw new TypeError(`source is a Response that is not ok: HTTP ${status}`);
    },
    close() {},
  };
}

/** With `exact` off, the feed may take bytes that nobody asked for. */
export function openFeed(source: AsyncSource, exact: boolean): Feed {
  if (has<ReadableStreamLike>(source, 'getReader')) return webFeed(source as ReadableStream, exact);
  if (isReadable(source)) return readableFeed(source);
  if (has<AsyncByteSource>(source, 'read')) return byteSourceFeed(source);
  if (has<Blob>(source, 'stream') || /^(Blob|File)$/.test(kindOf(source))) return blobFeed(source as Blob);
  if (has<AsyncIterable<unknown>>(source, Symbol.asyncIterator)) return iterableFeed(source);
  if (typeof (source as ResponseLike)?.ok === 'boolean') return responseFeed(source as ResponseLike, exact);
  const remedy = isPromise(source) ? '. Await it first' : '';
  throw new TypeError(
    `source must be bytes, a stream, a Blob, a Response, an async iterable or a ByteSource; got ${kindOf(source)}${remedy}`,
  );
}
