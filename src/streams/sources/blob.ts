import { type Chunk, checkChunk, type SourceAdapter } from './source-adapter.js';
import { defaultAdapter } from './web.js';

const SLICE_BYTES = 0x800000;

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

function sliceAdapter(slice: Blob): SourceAdapter {
  if (typeof slice.stream === 'function') return defaultAdapter(slice.stream(), true);
  // jsdom's Blob has no stream, so the slice is one chunk.
  let isRead = false;
  return {
    async pull(): Promise<Chunk> {
      if (isRead) return null;
      isRead = true;
      return checkChunk(await readSlice(slice));
    },
    close() {},
  };
}

function adapterFrom(blob: Blob, start: number): SourceAdapter {
  // Node's stream copies each part of a Blob in one step, however large.
  const wouldStall = 'process' in globalThis && blob.size > SLICE_BYTES && blob.size < Infinity;
  if (typeof blob.stream === 'function' && !wouldStall) return sliceAdapter(start > 0 ? blob.slice(start) : blob);
  let at = start;
  let slice: SourceAdapter | undefined;
  let isClosed = false;
  return {
    async pull(request): Promise<Chunk> {
      let chunk = await slice?.pull(request);
      // Closing ends the slice that is being read, and the next must not be opened then.
      while (!chunk && !isClosed && at < blob.size) {
        slice = sliceAdapter(blob.slice(at, at + SLICE_BYTES));
        at += SLICE_BYTES;
        chunk = await slice.pull(request);
      }
      return chunk ?? null;
    },
    close() {
      isClosed = true;
      slice?.close();
    },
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
