import { type Cursor, positionOf } from '../cursor.js';
import { rasterBytes, sampleSize } from '../header/format.js';
import type { Intake } from '../strips/types.js';
import { type Frame, type Raster, reportSample, reportTruncated } from './raster.js';

/** Rows of a binary raster. With no intake it only counts their bytes. */
export class RawRaster implements Raster {
  broken = false;
  readonly #frame: Frame;
  readonly #intake: Intake | undefined;
  #left: number;

  constructor(frame: Frame, first: number, count: number, intake: Intake | undefined) {
    const { header } = frame;
    this.#frame = frame;
    this.#intake = intake;
    this.#left = rasterBytes(header, count);
    if (!intake) return;
    // Named first: V8 puts a function that is assigned to a property in its old space, and the output would follow it.
    const onExcess = (index: number, value: number): void => {
      intake.onExcess = undefined;
      const { width, channels, maxval } = header;
      const sample = first * width * channels + index;
      const swapped = (value >> 8) | ((value & 255) << 8);
      const hint = maxval > 255 && swapped <= maxval ? ' (little-endian?)' : '';
      reportSample(
        frame,
        sample,
        `is ${value}, above maxval ${maxval}${hint}`,
        frame.start + sample * sampleSize(header),
      );
    };
    intake.onExcess = onExcess;
  }

  need(): number {
    return this.#left;
  }

  place(): Uint8Array | undefined {
    return this.#intake?.place?.();
  }

  feed(cursor: Cursor): void {
    const end = Math.min(cursor.bytes.length, cursor.at + this.#left);
    this.#intake?.feed(cursor.bytes as Uint8Array, cursor.at, end);
    this.#left -= end - cursor.at;
    cursor.at = end;
  }

  end(cursor: Cursor): void {
    reportTruncated(this.#frame, positionOf(cursor));
    this.#intake?.fillRest();
    this.#left = 0;
    this.broken = true;
  }
}
