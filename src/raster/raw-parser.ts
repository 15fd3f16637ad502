import { type Cursor, positionOf } from '../cursor.js';
import { rasterBytes, sampleSize } from '../header/magic.js';
import type { SampleSink } from '../strips/types.js';
import { type Raster, type RasterParser, reportSample, reportTruncated } from './raster.js';

/** Rows of a binary raster. With no sink it only counts their bytes. */
export class RawParser implements RasterParser {
  broken = false;
  readonly #raster: Raster;
  readonly #sink: SampleSink | undefined;
  #left: number;
  /** What is being fed. */
  #cursor!: Cursor;

  constructor(raster: Raster, first: number, count: number, sink: SampleSink | undefined) {
    const { header } = raster;
    this.#raster = raster;
    this.#sink = sink;
    this.#left = rasterBytes(header, count);
    if (!sink) return;
    // Named first: V8 puts a function that is assigned to a property in its old space, and the output would follow it.
    const onExcess = (index: number, value: number): void => {
      sink.onExcess = undefined;
      const { width, channels, maxval } = header;
      const sample = first * width * channels + index;
      const order = maxval > 255 && ((value >> 8) | ((value & 255) << 8)) <= maxval && this.#fittingOrder();
      const remedy = order ? `are the samples ${order}-endian? Then use byteOrder '${order}'` : undefined;
      reportSample(
        raster,
        sample,
        `is ${value}, above maxval ${maxval}`,
        raster.start + sample * sampleSize(header),
        remedy,
      );
    };
    sink.onExcess = onExcess;
  }

  need(): number {
    return this.#left;
  }

  place(): Uint8Array | undefined {
    return this.#sink?.place?.();
  }

  feed(cursor: Cursor): void {
    const end = Math.min(cursor.bytes.length, cursor.at + this.#left);
    this.#cursor = cursor;
    this.#sink?.feed(cursor.bytes as Uint8Array, cursor.at, end);
    this.#left -= end - cursor.at;
    cursor.at = end;
  }

  end(cursor: Cursor): void {
    reportTruncated(this.#raster, positionOf(cursor));
    this.#sink?.fillRest();
    this.#left = 0;
    this.broken = true;
  }

  /** The byte order in which all of these rows' words that are at hand stay within maxval. */
  #fittingOrder(): string | undefined {
    const { bytes, at } = this.#cursor;
    const end = Math.min(bytes.length, at + this.#left);
    return ['big', 'little'].findLast((_, high) => {
      let index = at + (this.#left % 2);
      while (index + 1 < end && bytes[index + high] * 256 + bytes[index + 1 - high] <= this.#raster.header.maxval)
        index += 2;
      return index + 1 >= end;
    });
  }
}
