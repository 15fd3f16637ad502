import type { Size } from '../arrays.js';
import { PnmError, showText } from '../errors.js';
import { meaningOf } from '../header/format.js';
import type { Settings } from '../options.js';
import type { Shape } from '../types.js';
import { STRIP } from './engine.js';
import type { Kernels } from './kernels.js';

/** How samples arrive at the strip loop. */
export interface Layout {
  size: Size;
  bigEndian?: boolean;
  /** P4: a bit a sample, and rows padded to a byte. */
  bits?: boolean;
  /** No sample can be above maxval. */
  checked?: boolean;
}

/** What to make of them. A `maxval` overrides the type's. */
export type Target = Pick<Settings, 'type' | 'color' | 'planar'> & { maxval?: number };

/** One kernel call on a strip. The first stage returns the index of a sample above maxval, if it checks. */
// biome-ignore lint/suspicious/noConfusingVoidType: most kernels return nothing
export type Stage = (kernels: Kernels, from: number, to: number, samples: number, rows: number) => number | void;

export interface Plan {
  shape: Shape;
  layout: Layout;
  /** The output. */
  channels: number;
  maxval: number;
  tupleType: string;
  size: Size;
  planar: boolean;
  stages: Stage[];
  /** The stages change the channels of a pixel. */
  recolors: boolean;
  /** Samples that a strip must hold together: a pixel's, or 1 where channels do not matter. */
  group: number;
  stripSamples: number;
  /** What a pixel of zero samples becomes, unless that is zeros too. */
  blank: number[] | undefined;
}

/** A pixel with more channels than this goes through in pieces. Its colour lies in the first. */
export const PIXEL_PIECE = 1024;

/** In a channel map, one nibble for each output channel; this one means full opacity. */
const OPAQUE = 15;

/** A tuple type after scaling: black and white has maxval 1 only. */
function scaledTupleType(tupleType: string, maxval: number, size: Size): string {
  return maxval > 1 || size > 2 ? tupleType.replace(/^BLACKANDWHITE(?=(_ALPHA)?$)/, 'GRAYSCALE') : tupleType;
}

/** Chooses the kernels: unpack or scale first, then colour. `offset` is where an error says that the samples are. */
export function createPlan(shape: Shape, layout: Layout, target: Target, offset: number = 0): Plan {
  const { type, color } = target;
  const { bits, size: fromSize } = layout;
  const maxval =
    target.maxval ?? (type === 'stored' ? shape.maxval : type === 'uint8' ? 255 : type === 'uint16' ? 65535 : 1);
  const isFloat = !target.maxval && (type === 'stored' ? fromSize === 4 : type === 'float32');
  const size = isFloat ? 4 : maxval > 255 || (fromSize === 2 && type === 'stored' && !target.maxval) ? 2 : 1;
  const stages: Stage[] = [];

  if (bits) {
    const white = size > 1 ? 1 : maxval;
    stages.push((kernels, from, to, samples, rows) => kernels.unpackBits(from, to, samples / rows, rows, white));
  }
  const flip = layout.bigEndian ? fromSize - 1 : 0;
  const canExceed = !layout.checked && fromSize < 4 && shape.maxval < 256 ** fromSize - 1;
  const scales = size !== fromSize || maxval !== shape.maxval;
  if (bits ? size > 1 : scales || flip || canExceed) {
    stages.push((kernels, from, to, samples) =>
      kernels.scale(from, to, samples, fromSize, size, flip, shape.maxval, maxval),
    );
  }

  const plan: Plan = {
    shape,
    layout,
    channels: shape.channels,
    maxval,
    tupleType: scales ? scaledTupleType(shape.tupleType, maxval, size) : shape.tupleType,
    size,
    planar: target.planar,
    stages,
    recolors: false,
    group: 1,
    stripSamples: 0,
    blank: undefined,
  };
  if (color !== 'stored') addColor(plan, color, offset);
  if (plan.recolors || plan.planar) plan.group = shape.channels;

  const widest = Math.max(fromSize, size * Math.max(1, plan.channels / shape.channels));
  // A multiple of 16 pixels where it can be, so that strips keep their alignment and P4 strips end on a byte.
  const step = plan.group * (plan.group > 16 ? 1 : 16);
  plan.stripSamples = plan.group > PIXEL_PIECE ? PIXEL_PIECE : Math.floor(STRIP / widest / step) * step;
  return plan;
}

function addColor(plan: Plan, color: string, offset: number): void {
  const { shape, stages, size, maxval } = plan;
  const meaning = meaningOf(shape);
  if (!meaning) {
    const message = `Cannot make ${color} of ${shape.channels} channels with tuple type ${showText(shape.tupleType)}; use color 'stored'`;
    throw new PnmError('UNSUPPORTED', message, offset);
  }
  const { colors, alpha } = meaning;
  const channels = color === 'gray' ? 1 : color.length;
  const pixelsIn = (samples: number): number => Math.ceil(samples / shape.channels);
  const storedStride = Math.min(shape.channels, PIXEL_PIECE) * size;
  const stride = colors === 4 ? 4 * size : storedStride;
  const before = stages.length;

  if (colors === 4) {
    stages.push((kernels, from, to, samples) =>
      kernels.cmykToRgb(from, to, pixelsIn(samples), storedStride, size, maxval),
    );
  }
  if (channels === 1 && colors > 1) {
    stages.push((kernels, from, to, samples) => kernels.toGray(from, to, pixelsIn(samples), stride, size));
  } else {
    const map = (colors > 1 ? 0x210 : 0) | ((alpha ? Math.min(colors, 3) : OPAQUE) << 12);
    const unchanged = stride === channels * size && (channels === 1 || colors > 1) && (channels < 4 || alpha);
    if (!unchanged) {
      stages.push((kernels, from, to, samples) =>
        kernels.selectChannels(from, to, pixelsIn(samples), stride, size, channels, map, maxval),
      );
    }
  }

  plan.channels = channels;
  plan.tupleType = channels === 1 ? 'GRAYSCALE' : channels === 3 ? 'RGB' : 'RGB_ALPHA';
  plan.recolors = stages.length > before;
  const paper = colors === 4 ? maxval : 0;
  if (paper || (channels === 4 && !alpha)) plan.blank = [paper, paper, paper, alpha ? 0 : maxval];
}
