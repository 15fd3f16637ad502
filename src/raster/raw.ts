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
  /** What is being fed. */
  #cursor!: Cursor;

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
      const order = maxval > 255 && ((value >> 8) | ((value & 255) << 8)) <= maxval && this.#fittingOrder();
      const remedy = order ? `are the samples ${order}-endian? Then use byteOrder '${order}'` : undefined;
      reportSample(
        frame,
        sample,
        `is ${value}, above maxval ${maxval}`,
        frame.start + sample * sampleSize(header),
        remedy,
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
    this.#cursor = cursor;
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

  /** The byte order in which all of these rows' words that are at hand stay within maxval. */
  #fittingOrder(): string | undefined {
    const { bytes, at } = this.#cursor;
    const end = Math.min(bytes.length, at + this.#left);
    return ['big', 'little'].findLast((_, high) => {
      let index = at + (this.#left % 2);
      while (index + 1 < end && bytes[index + high] * 256 + bytes[index + 1 - high] <= this.#frame.header.maxval)
        index += 2;
      return index + 1 >= end;
    });
  }
}
