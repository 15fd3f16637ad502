// Applying a range. find-range.ts finds the automatic ones.

import { transformingKernels } from '../generated/transforming.js';
import { alphaChannel } from '../header/tuple-type.js';
import { eachChannel, type Plan, type SampleFormat, type Stage, sampleCounter, setFormat } from '../strips/plan.js';
import { FLOAT } from '../wasm/constants.js';

export type Range = [low: number, high: number];

/** The 32-bit floats with which `(v * prescale - origin) * factor + offset` takes a range to 0 to the new maxval. */
type StretchFactors = [prescale: number, origin: number, factor: number, offset: number];

/** A power of two that brings very large or very small numbers near 1, where neither span nor factor overflows. */
function prescaleFor(magnitude: number): number {
  if (magnitude > 2 ** 40) return 2 ** -80;
  return magnitude < 2 ** -40 ? 2 ** 100 : 1;
}

function stretchFactors([low, high]: Range, { size, maxval }: SampleFormat): StretchFactors {
  const { abs, fround } = Math;
  const prescale = prescaleFor(Math.max(abs(low), abs(high)));
  const origin = fround(low * prescale);
  const exactFactor = low === high ? 0 : fround(maxval / ((high - low) * prescale));
  // This makes up for the rounding of `origin`.
  const offset = fround((origin - low * prescale) * exactFactor);
  // A slightly larger factor makes halves round up, and lets `high` reach white where rounding would leave it short.
  const largerFactor = fround(exactFactor * (1 + 2 ** -22));
  // The kernel is faster with no offset, and whole numbers hardly show a small one.
  if (size !== FLOAT) return [prescale, origin, largerFactor, abs(offset) > 0.01 ? offset : 0];
  const span = fround(fround(high * prescale) - origin);
  const reachesWhite = fround(fround(span * exactFactor) + offset) >= maxval;
  return [prescale, origin, reachesWhite ? exactFactor : largerFactor, offset];
}

/** The stage that would stretch what a plan gives. The range is read only when samples come, so it can be filled in later. */
export function stretchStage(plan: Plan, range: Range, format: SampleFormat): Stage {
  const { channels, size, maxval } = plan;
  const alpha = alphaChannel(plan);
  const countOf = sampleCounter(plan);
  let factors: StretchFactors | undefined;
  return (engine, from, to, strip) => {
    const { stretch, rescaleChannel } = transformingKernels(engine);
    factors ??= stretchFactors(range, format);
    stretch(from, to, countOf(strip), size, format.size, format.maxval, ...factors);
    if (alpha === undefined) return;
    // Alpha was stretched with the rest, and is now written again.
    eachChannel(strip, channels, (channel, first, count) => {
      if (channel !== alpha) return;
      const target = to + first * format.size;
      rescaleChannel(from + first * size, target, count, channels, size, format.size, maxval, format.maxval);
    });
  };
}

export function addStretch(plan: Plan, range: Range, format: SampleFormat): void {
  plan.stages.push(stretchStage(plan, range, format));
  setFormat(plan, format);
}
