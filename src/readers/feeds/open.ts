import { kindOf } from '../../arrays.js';
import type {
  AsyncByteSource,
  AsyncSource,
  BlobLike,
  ReadableLike,
  ReadableStreamLike,
  ResponseLike,
} from '../source-types.js';
import { filledPart, Staging } from '../sync-driver.js';
import { checkChunk, type Feed, READ_BYTES } from './feed.js';
import { readableFeed } from './readable.js';
import { defaultFeed, webFeed } from './web.js';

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
