// The `noData` option. The image gets a second channel that says which samples are there, and so goes through a resize
// as gray with alpha. Afterwards, a pixel that has no alpha at all is missing.
import { fault, misfit } from '../faults.js';
import { decodingKernels } from '../generated/decoding.js';
import { transformingKernels } from '../generated/transforming.js';
import { FLOATS, type Plan, setChannels, setFormat, storedFormat } from '../strips/plan.js';
import type { Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import type { TransformSettings } from './options.js';
import { type Range, stretchStage } from './range.js';
import type { RowSource } from './types.js';

/** Kernels compare each sample with a value that marks it as missing. No sample equals this one. */
export const NOTHING_MISSING: number = Number.NaN;

export function checkOneChannel({ channels }: Shape): void {
  if (channels > 1) throw misfit(fault(`is for an image of one channel, but this one has ${channels}`), 'noData');
}

/** The `noData` value, unless it can make no difference to this image. */
export function missingValue(
  { shape, layout }: RowSource,
  { noData, range }: TransformSettings,
  averages: boolean,
): number | undefined {
  if (noData === undefined) return undefined;
  checkOneChannel(shape);
  if (storedFormat(shape, layout).size === FLOAT) return noData;
  const canOccur = Number.isInteger(noData) && noData >= 0 && noData <= shape.maxval;
  return canOccur && (range || averages) ? noData : undefined;
}

/** Adds the stage that gives two floats for each sample: its level from 0 to 1, and 1. A missing sample gives two zeros. */
export function addMarking(plan: Plan, noData: number, range: Range | undefined): void {
  const { size, maxval } = plan;
  const stretch = range && stretchStage(plan, range, FLOATS);
  plan.stages.push((engine, from, to, strip) => {
    if (stretch) stretch(engine, from, to, strip);
    else decodingKernels(engine).scale(from, to, strip.samples, size, FLOAT, false, maxval, 1);
    transformingKernels(engine).markMissing(from, to, strip.samples, size, noData);
  });
  setFormat(plan, FLOATS);
  setChannels(plan, 2, 'GRAYSCALE_ALPHA');
}
