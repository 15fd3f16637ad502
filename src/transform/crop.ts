import { PnmError } from '../errors.js';
import { Carry } from '../strips/carry.js';
import type { SampleSink } from '../strips/types.js';
import type { Region } from './public-types.js';
import type { ImageSource, RowSource } from './types.js';

export function rowBytesOf({ shape, layout }: RowSource): number {
  return layout.bits ? Math.ceil(shape.width / 8) : shape.width * shape.channels * layout.size;
}

/** Takes one row's bytes of a P4 region at a time, and moves its first pixel to the top bit. */
function bitShifter(inner: SampleSink, length: number, shift: number, width: number): SampleSink['feed'] {
  const row = new Uint8Array(length + 1);
  let filled = 0;
  return (bytes, at, end) => {
    row.set(bytes.subarray(at, end), filled);
    filled = (filled + end - at) % length;
    if (filled) return;
    for (let index = 0; index < length; index++) row[index] = (row[index] << shift) | (row[index + 1] >> (8 - shift));
    inner.feed(row, 0, Math.ceil(width / 8));
  };
}

/** Passes on some columns of `rows` rows. Missing samples go through as zeros, so that no later stage sees a gap. */
function cropSink(
  source: RowSource,
  { left, width }: Region,
  rows: number,
  inner: SampleSink,
  onMissing: (bytes: number) => void,
): SampleSink {
  const { shape, layout } = source;
  const { channels } = shape;
  const { size, bits } = layout;
  const pixelBytes = bits ? 1 / 8 : channels * size;
  const rowBytes = rowBytesOf(source);
  const [start, stop] = [Math.floor(left * pixelBytes), Math.ceil((left + width) * pixelBytes)];
  const pass = bits && left % 8 ? bitShifter(inner, stop - start, left % 8, width) : inner.feed.bind(inner);
  const carry = new Carry();
  let done = 0;

  const cut = (bytes: Uint8Array, at: number, end: number): void => {
    const base = at - done;
    // Where nothing is cut off, all rows go in one piece.
    if (width === shape.width) pass(bytes, at, end);
    else {
      for (let row = at - (done % rowBytes); row < end; row += rowBytes) {
        const [from, to] = [Math.max(at, row + start), Math.min(end, row + stop)];
        if (from < to) pass(bytes, from, to);
      }
    }
    done = end - base;
  };
  const sink: SampleSink = {
    feed(bytes, at, end) {
      if (carry.length) at = carry.gather(bytes, at, end, size);
      if (carry.length === size) cut(carry.drain(size), 0, size);
      const whole = end - ((end - at) % size);
      cut(bytes, at, whole);
      if (whole < end) carry.gather(bytes, whole, end, size);
    },
    fillRest() {
      const total = rowBytes * rows;
      onMissing(total - done);
      // In P4 a set bit is sample 0.
      const zeros = new Uint8Array(Math.min(total - done, 0x10000)).fill(bits ? 255 : 0);
      while (done < total) cut(zeros, 0, Math.min(total - done, zeros.length));
    },
  };
  const onExcess = (index: number, value: number): void =>
    sink.onExcess?.(index + (Math.floor(index / channels / width) * (shape.width - width) + left) * channels, value);
  inner.onExcess = onExcess;
  return sink;
}

/** A region of a source that stands on its first row. In recover mode it makes up at most `maxBytes` of input. */
export function cropRows(source: ImageSource, region: Region, maxBytes: number): RowSource {
  const { shape, layout, bottomUp } = source;
  const { top, width, height } = region;
  let before = bottomUp ? shape.height - top - height : top;
  let missing = 0;
  const onMissing = (bytes: number): void => {
    missing += bytes;
    if (missing <= maxBytes) return;
    const message = `More of the raster is missing than maxBytes (${maxBytes}) allows to be made up; raise it`;
    throw new PnmError('LIMIT_EXCEEDED', message, source.offset);
  };
  return {
    shape: { ...shape, width, height },
    layout,
    bottomUp,
    *read(count, sink) {
      if (before) yield* source.read(before);
      before = 0;
      yield* source.read(count, cropSink(source, region, count, sink, onMissing));
    },
  };
}
