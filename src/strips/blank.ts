// What stands in the output where the input ended too soon, in recover mode.
import { repeatFirstPixel } from '../arrays.js';
import type { Samples } from '../types.js';
import type { Plan } from './plan.js';

/** Writes what missing samples become, between two positions that are counted in input samples. */
export function fillBlank(plan: Plan, data: Samples, from: number, to: number): void {
  const { blank, channels, group, changesChannels } = plan;
  const planes = plan.planar ? channels : 1;
  const planeLength = data.length / planes;
  /** How many samples of one plane a group of input samples becomes. */
  const step = group > 1 || changesChannels ? channels / planes : 1;
  for (let plane = 0; plane < planes; plane++) {
    // In a pixel that went through in pieces, the early channels are written already.
    const isWritten = from % group > (changesChannels ? 0 : plane);
    const firstGroup = isWritten ? Math.ceil(from / group) : Math.floor(from / group);
    const start = plane * planeLength + firstGroup * step;
    const end = plane * planeLength + (to / group) * step;
    data.fill(blank?.[plane] ?? 0, start, end);
    // A blank pixel's colours are all equal, so only interleaved alpha needs more.
    if (blank && step === 4 && start < end) {
      data[start + 3] = blank[3];
      repeatFirstPixel(data, start, end, step);
    }
  }
}
