// The end of a pipeline: what kind of numbers come out, and the stages that make them.
import { CMYK_COLORS, meaningOf } from '../header/tuple-type.js';
import { addColor } from '../strips/color-stages.js';
import { decodePlan } from '../strips/decode-plan.js';
import {
  addPlanes,
  addScaling,
  FLOATS,
  formatOfMaxval,
  formatOfType,
  isSameFormat,
  type Plan,
  type SampleFormat,
  startPlan,
  storedFormat,
} from '../strips/plan.js';
import type { Color, Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import { addNormalize } from './normalize.js';
import type { TransformSettings } from './options.js';
import { addStretch, type Range } from './range.js';
import type { RowSource } from './types.js';

export interface Formats {
  output: SampleFormat;
  /** What `range` and `resize` give, and `color` takes. It is the output's format, or floats that are rounded later. */
  working: SampleFormat;
}

/** True if this colour is worked out from several channels, and not just picked from them. */
function mixesChannels(shape: Shape, color: Color): boolean {
  const colors = meaningOf(shape)?.colors ?? 1;
  return color === 'gray' ? colors > 1 : color !== 'stored' && colors === CMYK_COLORS;
}

/** `averages` says that there is a resize which mixes pixels. */
export function chooseFormats({ shape, layout }: RowSource, settings: TransformSettings, averages: boolean): Formats {
  const { type, maxval, color, range, resize } = settings;
  const stored = storedFormat(shape, layout);
  if (maxval === undefined) {
    const asked = formatOfType(type, stored);
    // An average of black and white needs grays.
    const output = averages && asked.maxval === 1 && asked.size !== FLOAT ? formatOfMaxval(255) : asked;
    return { output, working: output };
  }
  const output = formatOfMaxval(maxval);
  const changesSamples = range !== undefined || resize !== undefined || !isSameFormat(stored, output);
  // With `maxval`, samples are rounded only once. So where `color` has sums to do, it must get unrounded samples.
  return { output, working: changesSamples && mixesChannels(shape, color) ? FLOATS : output };
}

/** The plan that makes the output from these rows. `range` is given if it is still to be applied. */
export function outputPlan(
  { shape, layout }: RowSource,
  { color, normalize, planar }: TransformSettings,
  { output, working }: Formats,
  range: Range | undefined,
  offset: number,
): Plan {
  const roundsLast = !isSameFormat(working, output);
  // Floats are clamped before their channels are mixed, just as they are with `type`.
  const needsClamp = roundsLast && storedFormat(shape, layout).size === FLOAT;
  let plan: Plan;
  if (range || needsClamp) {
    plan = startPlan(shape, layout);
    addStretch(plan, range ?? [0, 1], working);
    addColor(plan, color, offset);
  } else {
    // Planes can be prepared for only where no further stage follows.
    plan = decodePlan(shape, layout, working, { color, planar: planar && !roundsLast && !normalize }, offset);
  }
  if (roundsLast) addScaling(plan, output);
  if (normalize) addNormalize(plan, normalize);
  if (planar) addPlanes(plan);
  return plan;
}
