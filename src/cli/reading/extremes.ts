import { tapSink } from '../../strips/tap.js';
import { checkCrop, cropRows } from '../../transform/crop.js';
import type { TransformSettings } from '../../transform/options.js';
import { type Range, rangeSink } from '../../transform/range.js';
import type { ImageSource } from '../../transform/types.js';
import { engineFor } from '../../wasm/engine.js';

/** The source's crop, whose least and greatest colour sample are in `extremes` once it has been read. */
export function watchExtremes(
  source: ImageSource,
  { crop, maxBytes }: TransformSettings,
  extremes: Range,
): ImageSource {
  const rows = cropRows(source, checkCrop(source, crop), maxBytes);
  const watcher = rangeSink(rows, engineFor(), extremes);
  const read: ImageSource['read'] = (count, inner) => rows.read(count, tapSink(inner, watcher.feed.bind(watcher)));
  return { ...source, shape: rows.shape, read };
}

export function describeRange(range: Range): string {
  return range.map((number) => Number(number.toPrecision(6))).join(' to ');
}
