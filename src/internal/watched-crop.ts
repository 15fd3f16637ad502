// Lets a caller learn about an image's samples while a pipeline reads them.

import type { Routine } from '../streams/input-buffer.js';
import { tapSink } from '../strips/sample-sinks.js';
import type { SampleSink } from '../strips/types.js';
import { CroppedRows, checkCrop } from '../transform/crop.js';
import { RobustSearch, searchExtremes } from '../transform/find-range.js';
import type { TransformSettings } from '../transform/options.js';
import type { ChannelStatistics } from '../transform/public-types.js';
import type { Range } from '../transform/range.js';
import { startTallies } from '../transform/statistics.js';
import type { ImageSource, RowSource } from '../transform/types.js';
import type { Shape } from '../types.js';
import { engineFor } from '../wasm/engine.js';

export interface SampleCounts {
  samples: number;
  nonFinite: number;
}

export function countNonFinite({ width, height, channels }: Shape, statistics: ChannelStatistics[]): SampleCounts {
  return { samples: width * height * channels, nonFinite: statistics.reduce((sum, each) => sum + each.nonFinite, 0) };
}

/** The crop of a source. The first time that its rows are read, they go to some watchers too. */
export class WatchedCrop {
  /** To be read with `settings`, which no longer have the crop. */
  readonly source: ImageSource;
  readonly settings: TransformSettings;
  /** Sinks for all rows of `source`. */
  readonly #watchers: SampleSink[] = [];
  #rows: RowSource;
  #rowsToWatch: number;

  constructor(source: ImageSource, settings: TransformSettings) {
    const crop = checkCrop(source, settings.crop);
    const rewind = (): void => {
      source.rewind?.();
      this.#rows = new CroppedRows(source, crop, settings.maxBytes);
    };
    this.#rows = new CroppedRows(source, crop, settings.maxBytes);
    this.#rowsToWatch = crop.height;
    this.settings = { ...settings, crop: undefined };
    this.source = { ...source, shape: this.#rows.shape, read: this.#read.bind(this), rewind: source.rewind && rewind };
  }

  /** Gives a function that says afterwards what the statistics are. */
  watchStatistics(noData?: number): () => ChannelStatistics[] {
    const { sink, result } = startTallies(this.source, engineFor(), noData);
    this.#watchers.push(sink);
    return result;
  }

  /** The same for what it takes to choose a range. */
  watchRanges(): () => { extremes: Range; samples: Float32Array } {
    const extremes = searchExtremes(this.source, engineFor(), this.settings.noData);
    const robust = new RobustSearch(this.source, engineFor(), this.settings.noData);
    this.#watchers.push(extremes.sink, robust.sink);
    return () => ({ extremes: extremes.result(), samples: robust.samples() });
  }

  /** Shows the watchers the rows that the pipeline had no use for, and then calls `judge`. */
  *finish(judge?: () => void): Routine<void> {
    if (this.#rowsToWatch > 0) yield* this.#read(this.#rowsToWatch);
    judge?.();
  }

  #read(count: number, sink?: SampleSink): Routine<void> {
    const watchers = this.#rowsToWatch > 0 ? this.#watchers : [];
    this.#rowsToWatch = Math.max(0, this.#rowsToWatch - count);
    const show: SampleSink['feed'] = (bytes, at, end) => {
      for (const watcher of watchers) watcher.feed(bytes, at, end);
    };
    return this.#rows.read(count, tapSink(sink, show));
  }
}
