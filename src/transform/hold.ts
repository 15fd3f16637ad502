import { tapIntake } from '../strips/tap.js';
import type { Intake } from '../strips/types.js';
import { rowBytesOf } from './crop.js';
import type { Rows, Source } from './types.js';

/** For rows that cannot be read twice: the same rows, which keep their bytes, and a source that gives those again. */
export function hold(rows: Rows, offset: number): [Rows, Source] {
  const store = new Uint8Array(rowBytesOf(rows) * rows.shape.height);
  let [filled, done] = [0, 0];
  const keep: Intake['feed'] = (bytes, at, end) => {
    store.set(bytes.subarray(at, end), filled);
    filled += end - at;
  };
  // biome-ignore lint/correctness/useYield: it never has to ask for bytes
  const replay: Source['read'] = function* (count, intake) {
    const start = done;
    done += count * rowBytesOf(rows);
    intake?.feed(store, start, done);
  };
  return [
    { ...rows, read: (count, inner) => rows.read(count, tapIntake(inner, keep)) },
    { ...rows, offset, read: replay },
  ];
}
