import { fullScale, type SampleSize } from '../arrays.js';
import type { Settings } from '../options.js';
import type { Shape } from '../types.js';
import { BYTE, FLOAT, STRIP, WORD } from '../wasm/constants.js';
import type { DecodingKernels } from '../wasm/decoding.js';
import type { Engine } from '../wasm/engine.js';
import { addColor, isRgbToGray } from './color-stages.js';
import type { Strip } from './types.js';

/** How samples arrive at the strip loop. */
export interface Layout {
  size: SampleSize;
  bigEndian?: boolean;
  /** P4: a bit a sample, and rows padded to a byte. */
  bits?: boolean;
  /** The words are 16-bit floats. */
  halves?: boolean;
  /** No sample can be above maxval. */
  checked?: boolean;
}

/** One kernel call on a strip. A stage that checks returns the index of the first sample above maxval. */
// biome-ignore lint/suspicious/noConfusingVoidType: most kernels return nothing
export type Stage = (kernels: DecodingKernels, from: number, to: number, strip: Strip, engine: Engine) => number | void;

/** What to make of the samples. */
export interface Target extends Pick<Settings, 'type' | 'color' | 'planar'> {
  /** Overrides the type's. */
  maxval?: number;
  /** Gives a stage to stand in for scaling. It gets checked samples of `fromSize`, in native byte order. */
  retype?(fromSize: SampleSize, toSize: SampleSize, maxval: number): Stage;
  /** Gives a stage to follow all others. It gets whole pixels, or pieces of a very deep one. */
  finish?(plan: Plan): Stage;
}

export const UNCHANGED: Target = { type: 'stored', color: 'stored', planar: false };

export interface Plan {
  shape: Shape;
  layout: Layout;
  /** The output. */
  channels: number;
  maxval: number;
  tupleType: string;
  size: SampleSize;
  planar: boolean;
  stages: Stage[];
  /** The channels of a pixel change. */
  recolors: boolean;
  /** The stages give gray, which goes to each of three planes. */
  repeatsGray: boolean;
  /** Samples that a strip must hold together: a pixel's, or 1 where channels do not matter. */
  group: number;
  stripSamples: number;
  /** What a pixel of zero samples becomes, unless that is zeros too. */
  blank: number[] | undefined;
}

/** A pixel with more channels than this goes through in pieces. */
export const PIXEL_PIECE = 1024;

export function outputBytesOf({ recolors, group, channels, size }: Plan, inputSamples: number): number {
  return (recolors ? Math.ceil(inputSamples / group) * channels : inputSamples) * size;
}

/** The kind and maxval of sample that a target asks for, from samples of this kind and maxval. */
export function sampleTypeOf(
  { type, maxval }: Pick<Target, 'type' | 'maxval'>,
  size: SampleSize,
  storedMax: number,
): [SampleSize, number] {
  if (maxval) return [maxval > 255 ? WORD : BYTE, maxval];
  if (type === 'stored') return [size, storedMax];
  const asked = type === 'uint8' ? BYTE : type === 'uint16' ? WORD : FLOAT;
  return [asked, fullScale(asked)];
}

/** A tuple type after scaling: black and white has maxval 1 only. */
export function scaledTupleType(tupleType: string, maxval: number, size: SampleSize): string {
  return maxval > 1 || size === FLOAT ? tupleType.replace(/^BLACKANDWHITE(?=(_ALPHA)?$)/, 'GRAYSCALE') : tupleType;
}

/** Adds the stages that give checked samples of this kind and maxval, in native byte order. */
function addScaling({ shape, layout, stages }: Plan, size: SampleSize, maxval: number): void {
  const { bits, halves } = layout;
  let fromSize = layout.size;
  let flip = layout.bigEndian ? fromSize - 1 : 0;
  if (bits) {
    const white = size === BYTE ? maxval : 1;
    stages.push((kernels, from, to, { samples, rows }) => kernels.unpackBits(from, to, samples / rows, rows, white));
    if (size === BYTE) return;
  } else if (halves) {
    const halfFlip = flip;
    stages.push((kernels, from, to, { samples }) => kernels.widenHalves(from, to, samples, halfFlip));
    [fromSize, flip] = [FLOAT, 0];
  }
  const canExceed = !layout.checked && shape.maxval < fullScale(fromSize);
  if (size !== fromSize || maxval !== shape.maxval || flip || canExceed) {
    stages.push((kernels, from, to, { samples }) =>
      kernels.scale(from, to, samples, fromSize, size, flip, shape.maxval, maxval),
    );
  }
}

/** Chooses the stages: unpack and scale first, then colour. `offset` is where an error says that the samples are. */
export function createPlan(shape: Shape, layout: Layout, target: Target, offset: number = 0): Plan {
  const { color, retype, finish } = target;
  const storedSize = layout.halves ? FLOAT : layout.size;
  const [size, maxval] = sampleTypeOf(target, storedSize, shape.maxval);
  const scales = size !== storedSize || maxval !== shape.maxval;
  const plan: Plan = {
    shape,
    layout,
    channels: shape.channels,
    maxval,
    tupleType: scales ? scaledTupleType(shape.tupleType, maxval, size) : shape.tupleType,
    size,
    planar: target.planar,
    stages: [],
    recolors: false,
    repeatsGray: false,
    group: 1,
    stripSamples: 0,
    blank: undefined,
  };

  // Float gray is made straight from whole numbers, which saves two of three divisions.
  const staysStored = !!retype || (size === FLOAT && isRgbToGray(shape, color));
  addScaling(plan, staysStored ? storedSize : size, staysStored ? shape.maxval : maxval);
  if (retype) plan.stages.push(retype(storedSize, size, maxval));
  if (color !== 'stored') addColor(plan, target, staysStored && !retype ? storedSize : size, offset);
  if (finish) plan.stages.push(finish(plan));
  if (plan.recolors || plan.planar || finish) plan.group = shape.channels;

  const widest = Math.max(storedSize, size * Math.max(1, plan.channels / shape.channels));
  // A multiple of 16 pixels where it can be, so that strips keep their alignment and P4 strips end on a byte.
  const step = plan.group * (plan.group > 16 ? 1 : 16);
  plan.stripSamples = Math.floor(STRIP / widest / step) * step;
  return plan;
}
