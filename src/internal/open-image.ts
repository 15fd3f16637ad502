import type { RowReader } from '../readers/row-reader.js';
import type { Routine } from '../streams/input-buffer.js';
import { fileSourceOf } from '../transform/file-source.js';
import type { TransformSettings } from '../transform/options.js';
import type { ChannelStatistics } from '../transform/public-types.js';
import type { Drive } from '../transform/row-chunks.js';
import { tallyRows } from '../transform/statistics.js';
import type { Header } from '../types.js';

const SAMPLES_AT_ONCE = 0x40000;

function* readEveryRow(reader: RowReader): Routine<void> {
  const { width, channels } = reader.raster.header;
  const count = Math.ceil(SAMPLES_AT_ONCE / (width * channels));
  while (reader.rowsLeft > 0 && !reader.broken) yield* reader.readRows(count, undefined);
}

/** An image whose header has been read. Its samples can be read once. */
export class OpenImage {
  readonly header: Header;

  /** `index` counts the input's images from 0. */
  constructor(
    readonly index: number,
    readonly reader: RowReader,
    readonly run: Drive,
    readonly settings: TransformSettings,
  ) {
    this.header = reader.raster.header;
  }

  skip(): Promise<void> {
    return this.run(this.reader.skipRest());
  }

  check(): Promise<void> {
    return this.run(readEveryRow(this.reader));
  }

  statistics(): Promise<ChannelStatistics[]> {
    const { reader, settings } = this;
    return this.run(tallyRows(fileSourceOf(reader, settings), settings.maxBytes, settings.noData));
  }
}
