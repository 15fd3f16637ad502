import { type Chunk, checkChunk, type SourceAdapter } from './source-adapter.js';
import { defaultAdapter } from './web.js';

const SLICE_BYTES = 0x100000;
const MOST_STREAMED_BYTES = 0x800000;

function readSlice(slice: Blob): Promise<unknown> {
  if (typeof slice.arrayBuffer === 'function') return slice.arrayBuffer();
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

function adapterFrom(blob: Blob, start: number): SourceAdapter {
  // jsdom's has no stream, and Node's copies each part of a Blob in one step, however large.
  const wouldStall = 'process' in globalThis && blob.size > MOST_STREAMED_BYTES && blob.size < Infinity;
  if (typeof blob.stream === 'function' && !wouldStall) {
    const rest = start > 0 ? blob.slice(start) : blob;
    return defaultAdapter(rest.stream(), true);
  }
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

export function blobAdapter(blob: Blob): SourceAdapter {
  let adapter: SourceAdapter | undefined;
  let start = 0;
  const seek = (offset: number): void => {
    adapter?.close();
    adapter = undefined;
    start = offset;
  };
  return {
    pull(request) {
      adapter ??= adapterFrom(blob, start);
      return adapter.pull(request);
    },
    close: () => seek(0),
    file: typeof blob.slice === 'function' && blob.size > 0 ? { length: blob.size, seek } : undefined,
  };
}
