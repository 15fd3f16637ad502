import type { Intake } from './types.js';

/** An intake that passes everything to `inner`, and then shows the same bytes to `watch`. */
export function tapIntake(inner: Intake | undefined, watch: Intake['feed']): Intake {
  const intake: Intake = {
    feed(bytes, at, end) {
      inner?.feed(bytes, at, end);
      watch(bytes, at, end);
    },
    fillRest: () => inner?.fillRest(),
  };
  const onExcess = (index: number, value: number): void => intake.onExcess?.(index, value);
  if (inner) inner.onExcess = onExcess;
  return intake;
}
