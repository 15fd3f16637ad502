// Lets the command learn about an image's samples while a pipeline reads them.
import type { Steps } from '../../streams/input-buffer.js';
import { tapSink } from '../../strips/tap.js';
import type { SampleSink } from '../../strips/types.js';
import { checkCrop, cropRows } from '../../transform/crop.js';
import type { TransformSettings } from '../../transform/options.js';
import type { Range } from '../../transform/range.js';
import type { ImageSource, RowSource } from '../../transform/types.js';

/** The crop of a source. The first time that its rows are read, they go to some watchers too. */
export class WatchedCrop {
  /** To be read with `settings`, which no longer have the crop. */
  readonly source: ImageSource;
  readonly settings: TransformSettings;
  /** Sinks for all rows of `source`. */
  readonly watchers: SampleSink[] = [];
  #rows: RowSource;
  #rowsToWatch: number;

  constructor(source: ImageSource, settings: TransformSettings) {
    const crop = checkCrop(source, settings.crop);
    const rewind = (): void => {
      source.rewind?.();
      this.#rows = cropRows(source, crop, settings.maxBytes);
    };
    this.#rows = cropRows(source, crop, settings.maxBytes);
    this.#rowsToWatch = crop.height;
    this.settings = { ...settings, crop: undefined };
    this.source = { ...source, shape: this.#rows.shape, read: this.#read.bind(this), rewind: source.rewind && rewind };
  }

  /** Shows the watchers the rows that the pipeline had no use for. */
  *finish(): Steps<void> {
    if (this.#rowsToWatch > 0) yield* this.#read(this.#rowsToWatch);
  }

  #read(count: number, sink?: SampleSink): Steps<void> {
    const watchers = this.#rowsToWatch > 0 ? this.watchers : [];
    this.#rowsToWatch = Math.max(0, this.#rowsToWatch - count);
    const show: SampleSink['feed'] = (bytes, at, end) => {
      for (const watcher of watchers) watcher.feed(bytes, at, end);
    };
    return this.#rows.read(count, tapSink(sink, show));
  }
}

export function describeRange(range: Range): string {
  return range.map((number) => Number(number.toPrecision(6))).join(' to ');
}
