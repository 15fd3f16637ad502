import { PIXEL_PIECE, type Plan } from '../plan.js';
import type { Cutter, Destination } from '../types.js';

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
export function firstPiecesOnly(inner: Destination, { group }: Plan): Destination {
  return {
    put: (address, strip) => strip.position % group || inner.put(address, strip),
    leaveBlank: inner.leaveBlank,
  };
}
