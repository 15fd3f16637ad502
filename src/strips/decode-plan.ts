import { meaningOf } from '../header/tuple-type.js';
import type { Color, Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import { addColor } from './color-stages.js';
import { addPlanes, type Layout, type Plan, type SampleFormat, setChannels, startPlan } from './plan.js';

/** What the decode options ask for, beside the format of the samples. */
export interface Channels {
  color: Color;
  planar: boolean;
}

/**
 * The plan for the decode options: scale first, then colour, then planes. `offset` is where an error says that the
 * samples are.
 */
export function decodePlan(
  shape: Shape,
  layout: Layout,
  format: SampleFormat,
  { color, planar }: Channels,
  offset: number = 0,
): Plan {
  // Float gray is made straight from the stored numbers, which saves two of three divisions.
  const makesFloatGray = format.size === FLOAT && color === 'gray' && meaningOf(shape)?.colors === 3;
  const plan = makesFloatGray ? startPlan(shape, layout) : startPlan(shape, layout, format);
  // Three equal planes are quicker to copy than to interleave and split again.
  plan.repeatsGray = planar && color === 'rgb' && meaningOf(shape)?.colors === 1;
  addColor(plan, plan.repeatsGray ? 'gray' : color, offset, format);
  if (plan.repeatsGray) setChannels(plan, 3, 'RGB');
  if (planar) addPlanes(plan);
  return plan;
}
