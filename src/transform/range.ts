import { alphaChannel, meaningOf } from '../header/tuple-type.js';
import type { Plan, SampleFormat } from '../strips/plan.js';
import { setFormat, startPlan } from '../strips/plan.js';
import { planSink } from '../strips/sample-sinks.js';
import type { SampleSink, Strip } from '../strips/types.js';
import { FLOAT, STATE } from '../wasm/constants.js';
import type { Engine } from '../wasm/engine.js';
import { transformingKernels } from '../wasm/transforming.js';
import { eachChannel } from './channels.js';
import type { RowSource } from './types.js';

export type Range = [low: number, high: number];

/** The 32-bit floats with which `(v * prescale - origin) * factor + offset` takes a range to 0 to the new maxval. */
interface StretchTerms {
  prescale: number;
  origin: number;
  factor: number;
  offset: number;
}

/** A power of two that brings very large or very small numbers near 1, where neither span nor factor overflows. */
function prescaleFor(magnitude: number): number {
  if (magnitude > 2 ** 40) return 2 ** -80;
  return magnitude < 2 ** -40 ? 2 ** 100 : 1;
}

function stretchTerms([low, high]: Range, { size, maxval }: SampleFormat): StretchTerms {
  const { abs, fround } = Math;
  const prescale = prescaleFor(Math.max(abs(low), abs(high)));
  const origin = fround(low * prescale);
  const exactFactor = low === high ? 0 : fround(maxval / ((high - low) * prescale));
  // This makes up for the rounding of `origin`.
  const offset = fround((origin - low * prescale) * exactFactor);
  // A slightly larger factor makes halves round up, and lets `high` reach white where rounding would leave it short.
  const largerFactor = fround(exactFactor * (1 + 2 ** -22));
  // The kernel is faster with no offset, and whole numbers hardly show a small one.
  if (size !== FLOAT) return { prescale, origin, factor: largerFactor, offset: abs(offset) > 0.01 ? offset : 0 };
  const span = fround(fround(high * prescale) - origin);
  const reachesWhite = fround(fround(span * exactFactor) + offset) >= maxval;
  return { prescale, origin, factor: reachesWhite ? exactFactor : largerFactor, offset };
}

/** Adds the stage of the `range` option. The range is read only when samples come, so it can be filled in later. */
export function addStretch(plan: Plan, range: Range, format: SampleFormat): void {
  const { channels, size, maxval } = plan;
  const alpha = alphaChannel(plan);
  let terms: StretchTerms | undefined;
  plan.stages.push((engine, from, to, strip) => {
    const { stretch, rescaleChannel } = transformingKernels(engine);
    terms ??= stretchTerms(range, format);
    stretch(
      from,
      to,
      strip.samples,
      size,
      format.size,
      format.maxval,
      terms.prescale,
      terms.origin,
      terms.factor,
      terms.offset,
    );
    if (alpha === undefined) return;
    // Alpha was stretched with the rest, and is now written again.
    eachChannel(strip, channels, (channel, first, count) => {
      if (channel !== alpha) return;
      rescaleChannel(
        from + first * size,
        to + first * format.size,
        count,
        channels,
        size,
        format.size,
        maxval,
        format.maxval,
      );
    });
  });
  setFormat(plan, format);
}

/** A sink for all of the rows, which keeps `range` at their least and greatest finite colour sample so far. */
export function rangeSink({ shape, layout }: RowSource, engine: Engine, range: Range): SampleSink {
  const { channels } = shape;
  const colors = meaningOf(shape)?.colors ?? alphaChannel(shape) ?? channels;
  const plan = startPlan(shape, layout);
  const { size } = plan;
  const { findExtremes } = transformingKernels(engine);
  const state = new Float32Array(engine.buffer, STATE, 2);
  let low = Infinity;
  let high = -Infinity;
  const put = (address: number, strip: Strip): void => {
    state[0] = low;
    state[1] = high;
    if (colors === channels) findExtremes(address, strip.samples, size, size);
    else {
      eachChannel(strip, channels, (channel, first, count) => {
        if (channel < colors) findExtremes(address + first * size, count, size, channels * size);
      });
    }
    low = state[0];
    high = state[1];
    // No sample has been finite yet.
    if (low > high) return;
    range[0] = low;
    range[1] = high;
  };
  return planSink(engine, plan, shape.height, { put });
}
