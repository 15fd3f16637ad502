import type { Strip } from './types.js';

/** Visits each channel that a strip holds: where its first sample is in the strip, and how many it has there. */
export function eachChannel(
  { samples, position }: Strip,
  channels: number,
  visit: (channel: number, first: number, count: number) => void,
): void {
  for (let first = 0; first < Math.min(channels, samples); first++) {
    visit((position + first) % channels, first, Math.ceil((samples - first) / channels));
  }
}
