import { PnmError } from '../errors.js';
import { fault, misfit, overLimit } from '../faults.js';
import type { Routine } from '../streams/input-buffer.js';
import { PartialPixel } from '../strips/partial-pixel.js';
import type { Layout } from '../strips/plan.js';
import type { SampleSink } from '../strips/types.js';
import type { Shape } from '../types.js';
import { BYTE } from '../wasm/constants.js';
import type { Region } from './public-types.js';
import type { ImageSource, RowSource } from './types.js';

/** Missing input is made up in pieces of this many bytes. */
const BLANK_BYTES = 0x10000;

/** Short rows are passed on together, up to so many bytes, because each piece costs as much as a few thousand bytes. */
const GATHERED_BYTES = 0x8000;

/** The length of a row as a source feeds it. */
export function rawRowBytes({ shape, layout }: Pick<RowSource, 'shape' | 'layout'>): number {
  return layout.bits ? Math.ceil(shape.width / 8) : shape.width * shape.channels * layout.size;
}

/** The crop, which must lie within the image. With none, it is the whole image. */
export function checkCrop({ shape }: RowSource, crop: Region | undefined): Region {
  const { width, height } = shape;
  if (!crop) return { left: 0, top: 0, width, height };
  if (crop.left + crop.width <= width && crop.top + crop.height <= height) return crop;
  const asked = `${crop.width}x${crop.height} at left ${crop.left}, top ${crop.top}`;
  throw misfit(fault(`(${asked}) goes past the edge of the image, which is ${width}x${height}`), 'crop');
}

/** For P4: gathers the `length` bytes that hold a row of the region, and shifts its first pixel up to the top bit. */
function bitShifter(inner: SampleSink, length: number, shift: number, width: number): SampleSink['feed'] {
  const row = new Uint8Array(length + 1);
  let filled = 0;
  return (bytes, at, end) => {
    while (at < end) {
      const count = Math.min(end - at, length - filled);
      row.set(bytes.subarray(at, at + count), filled);
      at += count;
      filled += count;
      if (filled < length) continue;
      filled = 0;
      for (let index = 0; index < length; index++) row[index] = (row[index] << shift) | (row[index + 1] >> (8 - shift));
      inner.feed(row, 0, Math.ceil(width / 8));
    }
  };
}

/** Passes on some columns of so many rows. Missing samples go through as zeros, so that no later stage sees a gap. */
function cropSink(
  source: ImageSource,
  { left, width }: Region,
  rows: number,
  inner: SampleSink,
  onMissing: (bytes: number) => void,
): SampleSink {
  const { shape, layout } = source;
  const { channels } = shape;
  const { size, bits } = layout;
  const pixelBytes = bits ? 1 / 8 : channels * size;
  const rowBytes = rawRowBytes(source);
  // The bytes of each row that are kept.
  const start = Math.floor(left * pixelBytes);
  const stop = Math.ceil((left + width) * pixelBytes);
  const pass = bits && left % 8 !== 0 ? bitShifter(inner, stop - start, left % 8, width) : inner.feed.bind(inner);
  // Only whole samples are passed on, so that one which is cut off by the end of the input can become zero.
  const partial = new PartialPixel();
  const hasShortRows = width < shape.width && stop - start < GATHERED_BYTES / 8;
  const gathered = hasShortRows ? new Uint8Array(Math.min(GATHERED_BYTES, rows * (stop - start))) : undefined;
  let done = 0;

  const cut = (bytes: Uint8Array, at: number, end: number): void => {
    // Where nothing is cut off, all rows go in one piece.
    if (width === shape.width) pass(bytes, at, end);
    else {
      let filled = 0;
      for (let row = at - (done % rowBytes); row < end; row += rowBytes) {
        const part = bytes.subarray(Math.max(at, row + start), Math.max(at, Math.min(end, row + stop)));
        if (gathered) gathered.set(part, filled);
        filled += part.length;
        if (gathered && row + rowBytes < end && filled + stop - start <= gathered.length) continue;
        if (filled > 0) pass(gathered ?? part, 0, filled);
        filled = 0;
      }
    }
    done += end - at;
  };
  const sink: SampleSink = {
    feed(bytes, at, end) {
      if (partial.length > 0) at = partial.gather(bytes, at, end, size);
      if (partial.length === size) cut(partial.drain(size), 0, size);
      const whole = end - ((end - at) % size);
      cut(bytes, at, whole);
      if (whole < end) partial.gather(bytes, whole, end, size);
    },
    fillRest() {
      const total = rowBytes * rows;
      onMissing(total - done);
      // In P4 a set bit is sample 0.
      const zeros = new Uint8Array(Math.min(total - done, BLANK_BYTES)).fill(bits ? 255 : 0);
      while (done < total) cut(zeros, 0, Math.min(total - done, zeros.length));
    },
  };
  const feedColumns = (bytes: Uint8Array): void => {
    pass(bytes, 0, bytes.length);
    done += (bytes.length / (stop - start)) * rowBytes;
  };
  if (width < shape.width) sink.columnSink = { start, length: stop - start, rowBytes, feed: feedColumns };
  // A byte is never partial, so the inner sink knows where the next one goes.
  else if (source.isBlocking && size === BYTE) sink.place = inner.place;
  // Named before it is assigned: see "Things that bite" in docs/architecture.md.
  const onExcess = (index: number, value: number): void => {
    const row = Math.floor(index / channels / width);
    const pixelsCutOff = row * (shape.width - width) + left;
    sink.onExcess?.(index + pixelsCutOff * channels, value);
  };
  inner.onExcess = onExcess;
  return sink;
}

/** A region of a source that stands on its first row. In recover mode it makes up at most `maxBytes` of input. */
export class CroppedRows implements RowSource {
  readonly shape: Shape;
  readonly layout: Layout;
  readonly bottomUp: boolean;
  #rowsToSkip: number;
  #rowsLeft: number;

  constructor(
    private readonly source: ImageSource,
    private readonly region: Region,
    private readonly maxBytes: number,
  ) {
    const { top, width, height } = region;
    this.shape = { ...source.shape, width, height };
    this.layout = source.layout;
    this.bottomUp = source.bottomUp;
    this.#rowsLeft = height;
    this.#rowsToSkip = source.bottomUp ? source.shape.height - top - height : top;
  }

  *read(count: number, sink: SampleSink): Routine<void> {
    const source = this.source;
    if (this.#rowsToSkip > 0) yield* source.read(this.#rowsToSkip);
    this.#rowsToSkip = 0;
    this.#rowsLeft -= count;
    yield* source.read(
      count,
      cropSink(source, this.region, count, sink, (bytes) => this.#checkMissing(bytes)),
    );
  }

  /** Once some bytes are missing, so are all later rows. Making those up before refusing them could take minutes. */
  #checkMissing(bytes: number): void {
    const missingBytes = bytes + this.#rowsLeft * rawRowBytes(this.source);
    if (missingBytes <= this.maxBytes) return;
    const problem = `At least ${missingBytes} missing bytes of the raster must be made up`;
    throw new PnmError('LIMIT_EXCEEDED', overLimit(problem, this.maxBytes), this.source.offset);
  }
}
