import { tapSink } from '../strips/tap.js';
import type { SampleSink } from '../strips/types.js';
import { rawRowBytes } from './crop.js';
import type { ImageSource, RowSource } from './types.js';

/** Rows that can be read twice, though their source cannot. */
export interface HeldRows {
  /** The source's rows, whose bytes are kept as they pass. */
  first: RowSource;
  /** The same rows again, from those bytes. */
  again: ImageSource;
}

export function hold(rows: RowSource, offset: number): HeldRows {
  const rowBytes = rawRowBytes(rows);
  const store = new Uint8Array(rowBytes * rows.shape.height);
  let filled = 0;
  let replayed = 0;
  const keep: SampleSink['feed'] = (bytes, at, end) => {
    store.set(bytes.subarray(at, end), filled);
    filled += end - at;
  };
  // biome-ignore lint/correctness/useYield: it never has to ask for bytes
  const replay: ImageSource['read'] = function* (count, sink) {
    const start = replayed;
    replayed += count * rowBytes;
    sink?.feed(store, start, replayed);
  };
  return {
    first: { ...rows, read: (count, sink) => rows.read(count, tapSink(sink, keep)) },
    again: { ...rows, offset, read: replay },
  };
}
