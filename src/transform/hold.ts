import { tapSink } from '../strips/tap.js';
import type { SampleSink } from '../strips/types.js';
import { rowBytesOf } from './crop.js';
import type { ImageSource, RowSource } from './types.js';

/** For rows that cannot be read twice: the same rows, which keep their bytes, and a source that gives those again. */
export function hold(rows: RowSource, offset: number): [RowSource, ImageSource] {
  const store = new Uint8Array(rowBytesOf(rows) * rows.shape.height);
  let [filled, done] = [0, 0];
  const keep: SampleSink['feed'] = (bytes, at, end) => {
    store.set(bytes.subarray(at, end), filled);
    filled += end - at;
  };
  // biome-ignore lint/correctness/useYield: it never has to ask for bytes
  const replay: ImageSource['read'] = function* (count, sink) {
    const start = done;
    done += count * rowBytesOf(rows);
    sink?.feed(store, start, done);
  };
  return [
    { ...rows, read: (count, inner) => rows.read(count, tapSink(inner, keep)) },
    { ...rows, offset, read: replay },
  ];
}
