import { tapIntake } from '../../strips/tap.js';
import { cropRows } from '../../transform/crop.js';
import type { TransformSettings } from '../../transform/options.js';
import { checkCrop } from '../../transform/pipeline.js';
import { type Range, rangeIntake } from '../../transform/range.js';
import type { Source } from '../../transform/types.js';
import { engineFor } from '../../wasm/engine.js';

/** The source's crop, whose least and greatest colour sample are in `extremes` once it has been read. */
export function watchExtremes(source: Source, { crop, maxBytes }: TransformSettings, extremes: Range): Source {
  const rows = cropRows(source, checkCrop(source, crop), maxBytes);
  const watcher = rangeIntake(rows, engineFor(), extremes);
  const read: Source['read'] = (count, inner) => rows.read(count, tapIntake(inner, watcher.feed.bind(watcher)));
  return { ...source, shape: rows.shape, read };
}

export function describeRange(range: Range): string {
  return range.map((number) => +number.toPrecision(6)).join(' to ');
}
