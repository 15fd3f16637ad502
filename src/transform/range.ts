import { alphaChannel, meaningOf } from '../header/magic.js';
import { createPlan, type Target, UNCHANGED } from '../strips/plan.js';
import { stripSink } from '../strips/sample-sinks.js';
import type { SampleSink, Strip } from '../strips/types.js';
import type { Shape } from '../types.js';
import { FLOAT, STATE } from '../wasm/constants.js';
import type { Engine } from '../wasm/engine.js';
import { transformingKernels } from '../wasm/transforming.js';
import { eachChannel } from './channels.js';
import type { RowSource } from './types.js';

export type Range = [low: number, high: number];

/** The 32-bit floats with which `(v * prescale - origin) * factor + offset` takes a range to 0 to `newMax`. */
function stretchTerms([low, high]: Range, newMax: number, isFloat: boolean): [number, number, number, number] {
  const { abs, fround } = Math;
  // Very large or very small numbers are first brought near 1, where neither span nor factor overflows.
  const exponent = Math.log2(Math.max(abs(low), abs(high)));
  const prescale = exponent > 40 ? 2 ** -80 : exponent < -40 ? 2 ** 100 : 1;
  const origin = fround(low * prescale);
  const exact = low === high ? 0 : fround(newMax / ((high - low) * prescale));
  const offset = fround((origin - low * prescale) * exact);
  // A shade more makes halves round up, and lets `high` reach white where rounding would leave it short.
  const reachesWhite = fround(fround(fround(fround(high * prescale) - origin) * exact) + offset) >= newMax;
  const factor = isFloat && reachesWhite ? exact : fround(exact * (1 + 2 ** -22));
  return [prescale, origin, factor, isFloat || abs(offset) > 0.01 ? offset : 0];
}

/** What stands in for scaling. `range` is read only when samples come, so 'auto' can fill it in later. */
export function stretchTo(range: Range, shape: Shape): Target['retype'] {
  const { channels } = shape;
  const alpha = alphaChannel(shape);
  return (fromSize, toSize, newMax) => {
    let terms: ReturnType<typeof stretchTerms> | undefined;
    return (_, from, to, strip, engine) => {
      const { stretch, rescaleChannel } = transformingKernels(engine);
      terms ??= stretchTerms(range, newMax, toSize === FLOAT);
      stretch(from, to, strip.samples, fromSize, toSize, newMax, ...terms);
      if (alpha < 0) return;
      eachChannel(strip, channels, (channel, first, count) => {
        if (channel !== alpha) return;
        rescaleChannel(
          from + first * fromSize,
          to + first * toSize,
          count,
          channels,
          fromSize,
          toSize,
          shape.maxval,
          newMax,
        );
      });
    };
  };
}

/** A sink for all of the rows, which sets `range` to their least and greatest finite colour sample so far. */
export function rangeSink(rows: RowSource, engine: Engine, range: Range): SampleSink {
  const { shape } = rows;
  const { channels } = shape;
  const alpha = alphaChannel(shape);
  const colors = meaningOf(shape)?.colors ?? (alpha < 0 ? channels : alpha);
  const plan = createPlan(shape, rows.layout, UNCHANGED);
  const { size } = plan;
  const { findExtremes } = transformingKernels(engine);
  const state = new Float32Array(engine.buffer, STATE, 2);
  let [low, high] = [Infinity, -Infinity];
  const put = (address: number, strip: Strip): void => {
    state[0] = low;
    state[1] = high;
    if (colors === channels) findExtremes(address, strip.samples, size, size);
    else {
      eachChannel(strip, channels, (channel, first, count) => {
        if (channel < colors) findExtremes(address + first * size, count, size, channels * size);
      });
    }
    [low, high] = [state[0], state[1]];
    if (low <= high) [range[0], range[1]] = [low, high];
  };
  return stripSink(engine, plan, shape.height, { put });
}
