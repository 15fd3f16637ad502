// Where strips end. Nearly every image needs only `runCutter`; each of the others wraps it for one rare case.
import { PIXEL_PIECE, type Plan, stripSamplesOf } from './plan.js';
import type { Strip } from './types.js';

/** Decides where strips end. `done` counts the input samples so far. */
export interface Cutter {
  /** The fewest bytes that can be converted next. */
  leastBytes(done: number): number;
  /** The next strip, of at most `available` bytes. */
  cut(done: number, available: number): Strip;
  /** The stretches of the image that are still to come, counted in input samples. */
  missing(done: number): { from: number; to: number }[];
}

/** For longer rows, a strip each costs less than reversing them within one, unless a stage has brought them into the cache. */
const LONG_ROW_BYTES = 2048;

/** The raster is one run of `total` samples, and a strip may end after any pixel. */
function runCutter(plan: Plan, total: number): Cutter {
  const { layout, group } = plan;
  const stripSamples = stripSamplesOf(plan);
  const sampleBytes = layout.bits ? 1 / 8 : layout.size;
  return {
    leastBytes: () => group * layout.size,
    cut(done, available) {
      const samplesAtHand = Math.floor(available / sampleBytes / group) * group;
      const samples = Math.min(total - done, stripSamples, samplesAtHand);
      return { length: Math.ceil(samples * sampleBytes), samples, rows: 1, position: done, isReversed: false };
    },
    missing: (done) => [{ from: done, to: total }],
  };
}

/** For rows that are padded (P4) or out of order: a strip is some whole rows, or part of one. */
function rowCutter(inner: Cutter, plan: Plan): Cutter {
  const { layout, shape } = plan;
  const rowSamples = shape.width * shape.channels;
  const bytesOf = (samples: number): number => (layout.bits ? Math.ceil(samples / 8) : samples * layout.size);
  const rowBytes = bytesOf(rowSamples);
  const joinsRows = layout.bits || rowBytes < LONG_ROW_BYTES || plan.stages.length > 0;
  const mostRows = joinsRows ? Math.floor(stripSamplesOf(plan) / rowSamples) : 1;
  return {
    ...inner,
    cut(done, available) {
      const column = done % rowSamples;
      const rows = column === 0 ? Math.min(mostRows, Math.floor(available / rowBytes)) : 1;
      if (rows > 1) {
        return { length: rows * rowBytes, samples: rows * rowSamples, rows, position: done, isReversed: false };
      }
      const strip = inner.cut(done, available);
      strip.samples = Math.min(strip.samples, rowSamples - column);
      strip.length = bytesOf(strip.samples);
      return strip;
    },
  };
}

/** Sends the first row to the end of the image. No strip of `inner` may end in the middle of a second row. */
function bottomUpCutter(inner: Cutter, rowSamples: number, total: number): Cutter {
  /** Where the row that is being read ends in the image. */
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
      if (done >= total) return [];
      const rowStart = rowEndOf(done) - rowSamples;
      const rowsAbove = { from: 0, to: rowStart };
      const restOfRow = { from: rowStart + (done % rowSamples), to: rowStart + rowSamples };
      return [rowsAbove, restOfRow];
    },
  };
}

/** For pixels of very many channels: a strip is one piece of one pixel. */
function pieceCutter(inner: Cutter, { group, layout }: Plan): Cutter {
  const samplesAt = (done: number): number => Math.min(group - (done % group), PIXEL_PIECE);
  return {
    ...inner,
    leastBytes: (done) => samplesAt(done) * layout.size,
    cut(done) {
      const samples = samplesAt(done);
      return { length: samples * layout.size, samples, rows: 1, position: done, isReversed: false };
    },
  };
}

/** The cutter for so many rows. With `bottomUp`, the first of them goes last. */
export function chooseCutter(plan: Plan, rows: number, bottomUp: boolean): Cutter {
  const rowSamples = plan.shape.width * plan.shape.channels;
  const hasPadBits = plan.layout.bits && rowSamples % 8 !== 0;
  let cutter = runCutter(plan, rowSamples * rows);
  if (plan.group > PIXEL_PIECE) cutter = pieceCutter(cutter, plan);
  else if (bottomUp || hasPadBits || plan.moveStrip) cutter = rowCutter(cutter, plan);
  return bottomUp ? bottomUpCutter(cutter, rowSamples, rowSamples * rows) : cutter;
}
