import type { Cutter } from '../types.js';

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
