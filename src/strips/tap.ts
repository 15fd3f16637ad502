// Sinks that pass everything on to another, and do one thing more.
import type { SampleSink } from './types.js';

/** Makes `outer` hear of the excess samples that `inner` finds. */
function passExcessBack(inner: SampleSink | undefined, outer: SampleSink): SampleSink {
  // Named before it is assigned: see "Things that bite" in docs/architecture.md.
  const onExcess = (index: number, value: number): void => outer.onExcess?.(index, value);
  if (inner) inner.onExcess = onExcess;
  return outer;
}

/** Shows the bytes to `watch`, after `inner` has had them. */
export function tapSink(inner: SampleSink | undefined, watch: SampleSink['feed']): SampleSink {
  return passExcessBack(inner, {
    feed(bytes, at, end) {
      inner?.feed(bytes, at, end);
      watch(bytes, at, end);
    },
    fillRest: () => inner?.fillRest(),
  });
}

/** Calls `prelude` each time before `inner` does anything. */
export function sinkWithPrelude(inner: SampleSink, prelude: () => void): SampleSink {
  return passExcessBack(inner, {
    feed(bytes, at, end) {
      prelude();
      inner.feed(bytes, at, end);
    },
    fillRest() {
      prelude();
      inner.fillRest();
    },
  });
}
