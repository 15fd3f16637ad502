import { type ByteOrder, type Cursor, positionOf, rawBytesOf, wordOf } from '../cursor.js';
import { RECOVER } from '../faults.js';
import { rasterBytes, sampleSize } from '../header/magic.js';
import type { SampleSink } from '../strips/types.js';
import type { Step } from '../types.js';
import { type Raster, type RasterParser, reportTruncated, sampleAt } from './raster.js';

/** Rows of a binary raster, whose bytes go to the sink as they are. With no sink it only counts them. */
export class RawParser implements RasterParser {
  broken = false;
  readonly #raster: Raster;
  readonly #sink: SampleSink | undefined;
  /** The index in the image of the first sample of these rows. */
  readonly #firstSample: number;
  /** How many bytes are still to come. */
  #left: number;
  /** The latest input, in which a message can look for the byte order. */
  #cursor: Cursor | undefined;

  constructor(raster: Raster, firstRow: number, rows: number, sink: SampleSink | undefined) {
    const { header } = raster;
    this.#raster = raster;
    this.#sink = sink;
    this.#firstSample = firstRow * header.width * header.channels;
    this.#left = rasterBytes(header, rows);
    // Named before it is assigned: see "Things that bite" in docs/architecture.md.
    const onExcess = (index: number, value: number): void => this.#reportExcess(this.#firstSample + index, value);
    if (sink) sink.onExcess = onExcess;
  }

  need(): number {
    return this.#left;
  }

  place(): Uint8Array | undefined {
    return this.#sink?.place?.();
  }

  feed(cursor: Cursor, stop: number = cursor.bytes.length): void {
    const end = Math.min(stop, cursor.at + this.#left);
    this.#cursor = cursor;
    this.#sink?.feed(rawBytesOf(cursor), cursor.at, end);
    this.#left -= end - cursor.at;
    cursor.at = end;
  }

  /** In place of `length` bytes of whole rows, takes only the columns that the sink needs. */
  feedColumns(bytes: Uint8Array, length: number): void {
    this.#cursor = { bytes, at: 0, base: 0 };
    this.#sink?.columnSink?.feed(bytes);
    this.#left -= length;
  }

  end(cursor: Cursor): void {
    const raster = this.#raster;
    reportTruncated(raster, positionOf(cursor));
    raster.brokeAfter = Math.floor((positionOf(cursor) - raster.start) / sampleSize(raster.header));
    this.#sink?.fillRest();
    this.#left = 0;
    this.broken = true;
  }

  #reportExcess(index: number, value: number): void {
    // Only the first is reported.
    if (this.#sink) this.#sink.onExcess = undefined;
    const { header, report, start } = this.#raster;
    const swapped = (value >> 8) | ((value & 255) << 8);
    // The hint depends on how many bytes are at hand, which a warning must not.
    const mayHint = report.mode !== 'recover' && header.maxval > 255 && swapped <= header.maxval;
    const order = mayHint ? this.#fittingOrder() : undefined;
    const hint = order ? `, as if the samples were ${order}-endian` : '';
    const problem = `${sampleAt(this.#raster, index)} is ${value}, above maxval ${header.maxval}${hint}`;
    const remedy: Step = order ? { action: 'set', option: 'byteOrder', value: order } : RECOVER;
    report.damage('BAD_SAMPLE', problem, start + index * sampleSize(header), [remedy]);
  }

  /** A byte order in which no 16-bit sample that is at hand is above maxval. */
  #fittingOrder(): ByteOrder | undefined {
    if (!this.#cursor) return undefined;
    const { bytes, at } = this.#cursor;
    // The input may begin in the middle of a sample.
    const start = at + (this.#left % 2);
    const end = Math.min(bytes.length, at + this.#left);
    const fits = (order: ByteOrder): boolean => {
      for (let index = start; index + 1 < end; index += 2) {
        if (wordOf(bytes[index], bytes[index + 1], order) > this.#raster.header.maxval) return false;
      }
      return true;
    };
    if (fits('little')) return 'little';
    return fits('big') ? 'big' : undefined;
  }
}
