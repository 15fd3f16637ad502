import type { Samples } from '../types.js';
import type { Plan } from './plan.js';

/** Writes what missing samples become, between two positions counted in input samples. */
export function fillBlank(plan: Plan, data: Samples, from: number, to: number): void {
  const { blank, channels, group } = plan;
  const planes = plan.planar ? channels : 1;
  const planeLength = data.length / planes;
  const step = group > 1 || plan.recolors ? channels / planes : 1;
  for (let plane = 0; plane < planes; plane++) {
    // In a pixel that went through in pieces, the early channels are written already.
    const first = Math.floor(from / group) + +(from % group > (plan.recolors ? 0 : plane));
    const start = plane * planeLength + first * step;
    const end = plane * planeLength + (to / group) * step;
    data.fill(blank?.[plane] ?? 0, start, end);
    if (blank && step === 4 && start < end) {
      data[start + 3] = blank[3];
      for (let done = 4; start + done < end; done *= 2) {
        data.copyWithin(start + done, start, Math.min(start + done, end - done));
      }
    }
  }
}
