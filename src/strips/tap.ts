import type { SampleSink } from './types.js';

/** A sink that passes everything to `inner`, and then shows the same bytes to `watch`. */
export function tapSink(inner: SampleSink | undefined, watch: SampleSink['feed']): SampleSink {
  const sink: SampleSink = {
    feed(bytes, at, end) {
      inner?.feed(bytes, at, end);
      watch(bytes, at, end);
    },
    fillRest: () => inner?.fillRest(),
  };
  // Named before it is assigned: see "Things that bite" in docs/architecture.md.
  const onExcess = (index: number, value: number): void => sink.onExcess?.(index, value);
  if (inner) inner.onExcess = onExcess;
  return sink;
}
