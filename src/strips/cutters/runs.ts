import type { Plan } from '../plan.js';
import type { Cutter } from '../types.js';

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
