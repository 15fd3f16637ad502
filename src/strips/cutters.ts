import type { Plan } from './plan.js';
import { PIXEL_PIECE } from './plan.js';
import type { Cutter, StripSink } from './types.js';

/** The ordinary case: the raster is one run of `total` samples, and a strip may end after any pixel. */
export function runCutter({ layout, group, stripSamples }: Plan, total: number): Cutter {
  const sampleBytes = layout.bits ? 1 / 8 : layout.size;
  return {
    unit: () => group * layout.size,
    cut(done, available) {
      const samples = Math.min(total - done, stripSamples, Math.floor(available / sampleBytes / group) * group);
      return { length: Math.ceil(samples * sampleBytes), samples, rows: 1, position: done, isReversed: false };
    },
    missing: (done) => [[done, total]],
  };
}

/** Longer rows get a strip each, so that they need not be reversed within one. */
const LONG_ROW = 2048;

/** For rows that are padded (P4) or out of order: a strip is some whole rows, or part of one. */
export function rowCutter(inner: Cutter, { layout, shape, stripSamples }: Plan): Cutter {
  const rowSamples = shape.width * shape.channels;
  const bytesOf = (samples: number): number => (layout.bits ? Math.ceil(samples / 8) : samples * layout.size);
  const rowBytes = bytesOf(rowSamples);
  const mostRows = layout.bits || rowBytes < LONG_ROW ? Math.floor(stripSamples / rowSamples) : 1;
  return {
    ...inner,
    cut(done, available) {
      const column = done % rowSamples;
      const rows = column ? 1 : Math.min(mostRows, Math.floor(available / rowBytes));
      if (rows > 1)
        return { length: rows * rowBytes, samples: rows * rowSamples, rows, position: done, isReversed: false };
      const strip = inner.cut(done, available);
      strip.samples = Math.min(strip.samples, rowSamples - column);
      strip.length = bytesOf(strip.samples);
      return strip;
    },
  };
}

/** Sends the first row to the end. `inner` must cut by rows. */
export function bottomUpCutter(inner: Cutter, rowSamples: number, total: number): Cutter {
  const rowEndOf = (done: number): number => total - done + (done % rowSamples);
  return {
    ...inner,
    cut(done, available) {
      const strip = inner.cut(done, available);
      strip.position = rowEndOf(done) - strip.rows * rowSamples + (done % rowSamples);
      strip.isReversed = strip.rows > 1;
      return strip;
    },
    missing(done) {
      const rowStart = rowEndOf(done) - rowSamples;
      return done < total
        ? [
            [0, rowStart],
            [rowStart + (done % rowSamples), rowStart + rowSamples],
          ]
        : [];
    },
  };
}

/** For pixels of very many channels: a strip is one piece of one pixel. */
export function deepCutter(inner: Cutter, { group, layout }: Plan): Cutter {
  const unit = (done: number): number => Math.min(group - (done % group), PIXEL_PIECE) * layout.size;
  return {
    ...inner,
    unit,
    cut: (done) => ({
      length: unit(done),
      samples: unit(done) / layout.size,
      rows: 1,
      position: done,
      isReversed: false,
    }),
  };
}

/** A pixel's colour lies in its first piece. The others are only checked. */
export function firstPiecesOnly(inner: StripSink, { group }: Plan): StripSink {
  return {
    put: (address, strip) => strip.position % group || inner.put(address, strip),
    leaveBlank: inner.leaveBlank,
  };
}
