import type { Plan } from '../plan.js';
import type { Cutter } from '../types.js';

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
