import { checkChunk, type SourceAdapter } from './source-adapter.js';
import { defaultAdapter } from './web.js';

const SLICE_BYTES = 0x800000;

function readSlice(slice: Blob): Promise<unknown> {
  if (typeof slice.arrayBuffer === 'function') return slice.arrayBuffer();

  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(reader.error);
    reader.readAsArrayBuffer(slice);
  });
}

function adapterFrom(blob: Blob, start: number): SourceAdapter {
  // Node's stream copies each part of a Blob in one step, however large. jsdom's Blob has no stream.
  const wouldStall = 'process' in globalThis && blob.size > SLICE_BYTES && blob.size < Infinity;
  if (typeof blob.stream === 'function' && !wouldStall) {
    return defaultAdapter((start > 0 ? blob.slice(start) : blob).stream(), true);
  }
  let end = start;
  return {
    pull() {
      if (end >= blob.size) return null;
      end += SLICE_BYTES;
      return readSlice(blob.slice(end - SLICE_BYTES, end)).then(checkChunk);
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
