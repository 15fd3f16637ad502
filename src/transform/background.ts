// The `background` option.
import { fault, misfit } from '../faults.js';
import { transformingKernels } from '../generated/transforming.js';
import { alphaChannel, CMYK_COLORS, colorChannels, meaningOf } from '../header/tuple-type.js';
import { toYCbCr } from '../pixels/one-pixel.js';
import { addColor } from '../strips/color-stages.js';
import { PIXEL_PIECE, type Plan, pixelsIn, setChannels } from '../strips/plan.js';
import type { Shape } from '../types.js';
import { TABLE } from '../wasm/constants.js';
import type { TransformSettings } from './options.js';

/** Red, green and blue for a gray image, if the options let it have them. */
function rgbUnderGray(rgb: number[], { color }: TransformSettings): number[] | undefined {
  if (rgb[0] === rgb[1] && rgb[1] === rgb[2]) return [rgb[0]];
  if (color === 'gray') return [toYCbCr(rgb).y];
  return color === 'stored' ? undefined : rgb;
}

/**
 * The background's level in each colour channel of this image. Red, green and blue serve for any image, so that one
 * setting fits a folder of mixed kinds: a gray one may get three levels, and then becomes RGB.
 */
export function backgroundColor(shape: Shape, settings: TransformSettings): number[] | undefined {
  const { background } = settings;
  if (background === undefined) return undefined;
  if (shape.channels > PIXEL_PIECE) {
    throw misfit(fault(`works with up to ${PIXEL_PIECE} channels, but the image has ${shape.channels}`), 'background');
  }
  const colors = colorChannels(shape);
  if (typeof background === 'number') return new Array<number>(colors).fill(background);
  if (background.length === colors) return background;
  const isRgb = background.length === 3;
  if (isRgb && meaningOf(shape)?.colors === CMYK_COLORS) return [...background.map((level) => 1 - level), 0];
  const underGray = isRgb && colors === 1 ? rgbUnderGray(background, settings) : undefined;
  if (underGray) return underGray;
  if (isRgb && colors === 1) {
    throw misfit(fault('has a colour, but the image is gray', { action: 'convert', color: 'rgb' }), 'background');
  }
  const channels = `${colors} colour channel${colors > 1 ? 's' : ''}`;
  throw misfit(fault(`has ${background.length} numbers, but the image has ${channels}`), 'background');
}

/**
 * Adds the stage that lays floats over a background, and drops their alpha. With `isAllOrNothing`, a pixel with any alpha
 * at all counts as opaque.
 */
export function addBackground(plan: Plan, background: number[], isAllOrNothing: boolean = false): void {
  if (background.length > colorChannels(plan)) addColor(plan, 'rgba', 0);
  const { channels } = plan;
  const alpha = alphaChannel(plan) ?? channels - 1;
  plan.stages.push((engine, from, to, strip) => {
    new Float32Array(engine.buffer, TABLE, background.length).set(background);
    transformingKernels(engine).layOver(from, to, pixelsIn(plan, strip), channels, alpha, isAllOrNothing);
  });
  setChannels(plan, channels - 1, plan.tupleType.replace('_ALPHA', ''));
}
