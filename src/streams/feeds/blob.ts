import { has } from '../shapes.js';
import { type Chunk, checkChunk, type Feed } from './feed.js';
import { defaultFeed } from './web.js';

const SLICE_BYTES = 0x100000;

function readSlice(slice: Blob): Promise<unknown> {
  if (has<Blob>(slice as unknown, 'arrayBuffer')) return slice.arrayBuffer();
  if (typeof FileReader === 'undefined') {
    throw new TypeError('source is a Blob with no stream or arrayBuffer, and there is no global FileReader to read it');
  }
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(reader.error);
    reader.readAsArrayBuffer(slice);
  });
}

function feedFrom(blob: Blob, start: number): Feed {
  if (has<Blob>(blob as unknown, 'stream')) return defaultFeed((start ? blob.slice(start) : blob).stream(), true);
  // jsdom's has no stream.
  let at = start;
  return {
    async pull(): Promise<Chunk> {
      if (at >= blob.size) return null;
      at += SLICE_BYTES;
      return checkChunk(await readSlice(blob.slice(at - SLICE_BYTES, at)));
    },
    close() {},
  };
}

export function blobFeed(blob: Blob): Feed {
  let feed: Feed | undefined;
  let start = 0;
  const seek = (offset: number): void => {
    feed?.close();
    feed = undefined;
    start = offset;
  };
  return {
    pull(request) {
      feed ??= feedFrom(blob, start);
      return feed.pull(request);
    },
    close: () => seek(0),
    file: has<Blob>(blob as unknown, 'slice') && blob.size ? { length: blob.size, seek } : undefined,
  };
}
