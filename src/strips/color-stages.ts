// The stages of the `color` option.

import { PnmError, showText } from '../errors.js';
import { fault } from '../faults.js';
import { decodingKernels } from '../generated/decoding.js';
import { CMYK_COLORS, type Meaning, meaningOf } from '../header/tuple-type.js';
import type { Color } from '../types.js';
import { OPAQUE } from '../wasm/constants.js';
import { type Plan, pixelsIn, type SampleFormat, setChannels, setFormat } from './plan.js';

const CHANNELS = { gray: 1, rgb: 3, rgba: 4 };
const TUPLE_TYPES = { gray: 'GRAYSCALE', rgb: 'RGB', rgba: 'RGB_ALPHA' };

/** Channel maps for `selectChannels`, read from the last digit: the first three channels, or the first one thrice. */
const RGB_MAP = 0x210;
const GRAY_MAP = 0x000;

/** The bytes from one pixel to the next. A very deep pixel is alone in its strip, so there any number will do. */
function strideOf({ channels, size }: Plan): number {
  return Math.min(channels, 0x10000) * size;
}

/** Gives four channels: red, green, blue, and what followed the inks. */
function addCmykToRgb(plan: Plan): void {
  const { size, maxval } = plan;
  const stride = strideOf(plan);
  plan.stages.push((engine, from, to, strip) =>
    decodingKernels(engine).cmykToRgb(from, to, pixelsIn(plan, strip), stride, size, maxval),
  );
  setChannels(plan, 4, 'RGB');
}

/** Gives the first 1, 3 or 4 of red, green, blue and alpha. */
function addSelection(plan: Plan, { colors, alpha }: Meaning, channels: number): void {
  const hasColors = channels === 1 || colors === 3;
  const hasAlpha = channels < 4 || alpha;
  if (plan.channels === channels && hasColors && hasAlpha) return;
  const { size, maxval } = plan;
  const stride = strideOf(plan);
  const alphaSource = alpha ? colors : OPAQUE;
  const map = (alphaSource << 12) | (colors === 3 ? RGB_MAP : GRAY_MAP);
  plan.stages.push((engine, from, to, strip) =>
    decodingKernels(engine).selectChannels(from, to, pixelsIn(plan, strip), stride, size, channels, map, maxval),
  );
  setChannels(plan, channels, plan.tupleType);
}

function addRgbToGray(plan: Plan, format: SampleFormat): void {
  const { size, maxval } = plan;
  const toSize = format.size;
  plan.stages.push((engine, from, to, strip) =>
    decodingKernels(engine).toGray(from, to, pixelsIn(plan, strip), size, toSize, maxval),
  );
  setChannels(plan, 1, 'GRAYSCALE');
  setFormat(plan, format);
}

/**
 * Adds the stages that give this colour. `offset` is where an error says that the samples are. Gray that is made of
 * RGB may come out as floats, if `grayFormat` says so.
 */
export function addColor(plan: Plan, color: Color, offset: number, grayFormat: SampleFormat = plan): void {
  if (color === 'stored') return;
  const meaning = meaningOf(plan);
  if (!meaning) {
    const problem = `Cannot make ${color} of ${plan.channels} channels with tuple type ${showText(plan.tupleType)}`;
    throw new PnmError('UNSUPPORTED', fault(problem, { action: 'set', option: 'color', value: 'stored' }), offset);
  }
  const isCmyk = meaning.colors === CMYK_COLORS;
  if (isCmyk) addCmykToRgb(plan);
  const mixesGray = color === 'gray' && meaning.colors > 1;
  addSelection(plan, isCmyk ? { colors: 3, alpha: meaning.alpha } : meaning, mixesGray ? 3 : CHANNELS[color]);
  if (mixesGray) addRgbToGray(plan, grayFormat);
  plan.tupleType = TUPLE_TYPES[color];

  // No ink is white, and alpha that the file lacks is opaque.
  const blankColor = isCmyk ? plan.maxval : 0;
  const blankAlpha = meaning.alpha ? 0 : plan.maxval;
  if (isCmyk || (color === 'rgba' && !meaning.alpha)) plan.blank = [blankColor, blankColor, blankColor, blankAlpha];
}
