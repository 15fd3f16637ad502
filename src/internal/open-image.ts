import { fault, GIVE_RANGE } from '../faults.js';
import type { RowReader } from '../readers/row-reader.js';
import type { Routine } from '../streams/input-buffer.js';
import { fileSourceOf } from '../transform/file-source.js';
import type { TransformSettings } from '../transform/options.js';
import type { ChannelStatistics } from '../transform/public-types.js';
import type { Drive } from '../transform/row-chunks.js';
import { tallyRows } from '../transform/statistics.js';
import type { Header } from '../types.js';
import type { Encoding, Sink } from './encode-as.js';
import { encodeAs, type Losses } from './encode-as.js';
import { type Preview, preview, type ZoomFor } from './preview.js';

const SAMPLES_AT_ONCE = 0x40000;

function* readEveryRow(reader: RowReader): Routine<void> {
  const { width, channels } = reader.raster.header;
  const count = Math.ceil(SAMPLES_AT_ONCE / (width * channels));
  while (reader.rowsLeft > 0 && !reader.broken) yield* reader.readRows(count, undefined);
}

/** An image whose header has been read. One of its methods may be called, and reads the samples. */
export class OpenImage {
  readonly header: Header;

  /** `index` counts the input's images from 0. */
  constructor(
    readonly index: number,
    private readonly reader: RowReader,
    private readonly run: Drive,
    private readonly settings: TransformSettings,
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

  preview(zoomFor: ZoomFor): Promise<Preview> {
    return this.run(preview(fileSourceOf(this.reader, this.settings), this.header, this.settings, zoomFor));
  }

  encode(encoding: Encoding, sink: Sink): Promise<Losses> {
    const { report, start } = this.reader.raster;
    const source = fileSourceOf(this.reader, this.settings);
    // No repair can make up for a range, so this is an error in recover mode too.
    source.floatOrigin.refuse = (problem) => report.fail('BAD_SAMPLE', fault(problem, GIVE_RANGE), start);
    return encodeAs(source, this.header, this.settings, this.run, encoding, sink);
  }
}
