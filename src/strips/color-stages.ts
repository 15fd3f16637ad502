import type { SampleSize } from '../arrays.js';
import { PnmError, showText } from '../errors.js';
import { meaningOf } from '../header/magic.js';
import type { Color, Shape } from '../types.js';
import { OPAQUE } from '../wasm/constants.js';
import type { Plan, Target } from './plan.js';
import type { Strip } from './types.js';

const RGB_MAP = 0x210;

export function isRgbToGray(shape: Shape, color: Color): boolean {
  return color === 'gray' && meaningOf(shape)?.colors === 3;
}

/** Adds the stages that change the channels. They get samples of `size`, which only gray may change to the plan's. */
export function addColor(plan: Plan, { color, finish }: Target, size: SampleSize, offset: number): void {
  const { shape, stages, maxval } = plan;
  const meaning = meaningOf(shape);
  if (!meaning) {
    const message = `Cannot make ${color} of ${shape.channels} channels with tuple type ${showText(shape.tupleType)}; use color 'stored'`;
    throw new PnmError('UNSUPPORTED', message, offset);
  }
  const { colors, alpha } = meaning;
  const isCmyk = colors === 4;
  const channels = color === 'gray' ? 1 : color === 'rgb' ? 3 : 4;
  const pixelsIn = ({ samples }: Strip): number => Math.ceil(samples / shape.channels);
  // A very deep pixel is alone in its strip, so there any stride will do.
  const storedStride = Math.min(shape.channels, 0x10000) * size;
  const stride = isCmyk ? 4 * size : storedStride;
  const before = stages.length;

  if (isCmyk) {
    stages.push((kernels, from, to, strip) => kernels.cmykToRgb(from, to, pixelsIn(strip), storedStride, size, maxval));
  }
  const makesGray = channels === 1 && colors > 1;
  plan.repeatsGray = plan.planar && channels === 3 && colors === 1 && !finish;
  const selected = makesGray ? 3 : plan.repeatsGray ? 1 : channels;
  const isSelected = stride === selected * size && (selected === 1 || colors > 1) && (selected < 4 || alpha);
  if (!isSelected) {
    const map = (colors > 1 ? RGB_MAP : 0) | ((alpha ? Math.min(colors, 3) : OPAQUE) << 12);
    stages.push((kernels, from, to, strip) =>
      kernels.selectChannels(from, to, pixelsIn(strip), stride, size, selected, map, maxval),
    );
  }
  if (makesGray) {
    const fromMax = size === plan.size ? maxval : shape.maxval;
    stages.push((kernels, from, to, strip) => kernels.toGray(from, to, pixelsIn(strip), size, plan.size, fromMax));
  }

  plan.channels = channels;
  plan.tupleType = channels === 1 ? 'GRAYSCALE' : channels === 3 ? 'RGB' : 'RGB_ALPHA';
  plan.recolors = stages.length > before || plan.repeatsGray;
  const paper = isCmyk ? maxval : 0;
  if (paper || (channels === 4 && !alpha)) plan.blank = [paper, paper, paper, alpha ? 0 : maxval];
}
