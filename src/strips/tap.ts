import type { SampleSink } from './types.js';

/** A sink that shows the bytes to `watch`, after `inner` has had them. */
export function tapSink(inner: SampleSink | undefined, watch: SampleSink['feed']): SampleSink {
  const outer: SampleSink = {
    feed(bytes, at, end) {
      inner?.feed(bytes, at, end);
      watch(bytes, at, end);
    },
    fillRest: () => inner?.fillRest(),
  };
  // Named before it is assigned: see "Things that bite" in docs/architecture.md.
  const onExcess = (index: number, value: number): void => outer.onExcess?.(index, value);
  if (inner) inner.onExcess = onExcess;
  return outer;
}
