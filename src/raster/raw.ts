import { type Cursor, positionOf } from '../cursor.js';
import { rasterBytes } from '../header/format.js';
import type { Engine } from './engine.js';
import { type Frame, type Raster, reportSample, reportTruncated } from './raster.js';
import type { Rows } from './rows.js';
import { StripLoop } from './strips.js';

/** Rows of a binary raster. With no output it only counts their bytes. */
export class RawRaster implements Raster {
  broken = false;
  readonly strips: StripLoop | undefined;
  private left: number;
  private reported = false;

  constructor(
    engine: Engine,
    private readonly frame: Frame,
    private readonly rows: Rows,
  ) {
    const { output, count } = rows;
    this.left = rasterBytes(frame.header, count);
    this.strips =
      output &&
      new StripLoop(engine, output.plan, output.data, count, output.bottomUp, (index, value) =>
        this.excess(index, value),
      );
  }

  need(): number {
    return this.left;
  }

  feed(cursor: Cursor): void {
    const end = Math.min(cursor.bytes.length, cursor.at + this.left);
    this.strips?.feed(cursor.bytes as Uint8Array, cursor.at, end);
    this.left -= end - cursor.at;
    cursor.at = end;
  }

  end(cursor: Cursor): void {
    reportTruncated(this.frame, positionOf(cursor));
    this.strips?.fillRest(!!this.rows.output?.isZeroed);
    this.left = 0;
    this.broken = true;
  }

  private excess(index: number, value: number): void {
    if (this.reported) return;
    this.reported = true;
    const { frame } = this;
    const { width, channels, maxval } = frame.header;
    const sample = this.rows.first * width * channels + index;
    const swapped = (value >> 8) | ((value & 255) << 8);
    const hint = maxval > 255 && swapped <= maxval ? ` (little-endian?)` : '';
    const position = frame.start + sample * (maxval > 255 ? 2 : 1);
    reportSample(frame, sample, `is ${value}, above maxval ${maxval}${hint}`, position);
  }
}
