// A plan lists the kernel calls that turn a file's samples into the output's. It is begun with `startPlan`, and each
// `add…` function then appends stages and updates its description of the samples.
import { fullScale, type SampleSize } from '../arrays.js';
import { decodingKernels } from '../generated/decoding.js';
import { scaledTupleType } from '../header/tuple-type.js';
import type { SampleType, Shape } from '../types.js';
import { BYTE, FLOAT, STRIP, WORD } from '../wasm/constants.js';
import type { Engine } from '../wasm/engine.js';
import type { FloatWatch } from './floats.js';
import type { Strip } from './types.js';

/** How samples are laid out in the bytes that a sink is fed. */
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

/** The numbers that samples are: whole numbers up to a maxval, or floats, whose maxval is 1. */
export interface SampleFormat {
  size: SampleSize;
  maxval: number;
}

export const FLOATS: SampleFormat = { size: FLOAT, maxval: 1 };

/**
 * One step on a strip, from one address to another. The stage that checks the input's samples returns the index of the first one
 * above maxval, or their count if there is none.
 */
// biome-ignore lint/suspicious/noConfusingVoidType: most kernels return nothing
export type Stage = (engine: Engine, from: number, to: number, strip: Strip) => number | void;

/** Its `size`, `maxval`, `channels` and `tupleType` describe what the stages give. */
export class Plan implements SampleFormat {
  readonly stages: Stage[] = [];
  size: SampleSize;
  maxval: number;
  channels: number;
  tupleType: string;
  planar = false;
  /** The output's channels are not simply the input's. */
  changesChannels = false;
  /** The stages give gray, which the sink copies to each of three planes. */
  repeatsGray = false;
  /** How many input samples must stay together in a strip: a whole pixel, or 1 where channels do not matter. */
  group = 1;
  /** The most bytes that an input sample has become at any stage. */
  widestSample: number;
  /** Set if a strip belongs elsewhere in its row than where it is read. */
  moveStrip: ((strip: Strip) => void) | undefined = undefined;
  /** What a pixel of zero samples becomes, unless that is zeros too. */
  blank: number[] | undefined = undefined;
  /** Set if it must be shown the input's floats. */
  floats: FloatWatch | undefined = undefined;

  /** The arguments describe the input. */
  constructor(
    readonly shape: Shape,
    readonly layout: Layout,
  ) {
    this.size = storedFormat(shape, layout).size;
    this.maxval = shape.maxval;
    this.channels = shape.channels;
    this.tupleType = shape.tupleType;
    this.widestSample = this.size;
  }
}

/** A pixel with more channels than this goes through in pieces. */
export const PIXEL_PIECE = 1024;

/** The samples as `type: 'stored'` gives them. */
export function storedFormat({ maxval }: Shape, layout: Layout): SampleFormat {
  return { size: layout.halves ? FLOAT : layout.size, maxval };
}

export function formatOfMaxval(maxval: number): SampleFormat {
  return { size: maxval > 255 ? WORD : BYTE, maxval };
}

export function formatOfType(type: SampleType, stored: SampleFormat): SampleFormat {
  if (type === 'stored') return stored;
  if (type === 'float32') return FLOATS;
  return formatOfMaxval(type === 'uint16' ? 65535 : 255);
}

export function isSameFormat(first: SampleFormat, second: SampleFormat): boolean {
  return first.size === second.size && first.maxval === second.maxval;
}

/** Records that the stages now give samples of this format. */
export function setFormat(plan: Plan, format: SampleFormat): void {
  if (isSameFormat(plan, format)) return;
  plan.size = format.size;
  plan.maxval = format.maxval;
  plan.tupleType = scaledTupleType(plan.tupleType, format.maxval, format.size);
  noteWidth(plan, plan.channels);
}

/** Records that a stage gives pixels of so many channels, so that strips are cut small enough for them. */
function noteWidth(plan: Plan, channels: number): void {
  plan.widestSample = Math.max(plan.widestSample, (plan.size * channels) / plan.shape.channels);
}

/** Records that a stage needs whole pixels. */
export function keepPixelsWhole(plan: Plan): void {
  plan.group = plan.shape.channels;
}

/** Records that the stages now give other channels. */
export function setChannels(plan: Plan, channels: number, tupleType: string): void {
  plan.channels = channels;
  plan.tupleType = tupleType;
  plan.changesChannels = true;
  keepPixelsWhole(plan);
  noteWidth(plan, channels);
}

export function pixelsIn({ shape }: Plan, { samples }: Strip): number {
  return Math.ceil(samples / shape.channels);
}

/** Is told where a channel's first sample is in a strip, and how many it has there. */
type ChannelVisitor = (channel: number, first: number, count: number) => void;

export function eachChannel({ samples, position }: Strip, channels: number, visit: ChannelVisitor): void {
  for (let first = 0; first < Math.min(channels, samples); first++) {
    visit((position + first) % channels, first, Math.ceil((samples - first) / channels));
  }
}

/** Gives a function that says how many samples a strip has after the stages so far. */
export function sampleCounter(plan: Plan): (strip: Strip) => number {
  const { channels, changesChannels } = plan;
  return (strip) => (changesChannels ? pixelsIn(plan, strip) * channels : strip.samples);
}

export function outputBytesOf({ changesChannels, group, channels, size }: Plan, inputSamples: number): number {
  const samples = changesChannels ? Math.ceil(inputSamples / group) * channels : inputSamples;
  return samples * size;
}

/** The most input samples that a strip may have. */
export function stripSamplesOf({ group, widestSample }: Plan): number {
  // A multiple of 16 pixels where it can be, so that strips keep their alignment and P4 strips end on a byte.
  const step = group > 16 ? group : group * 16;
  return Math.floor(STRIP / widestSample / step) * step;
}

/** Adds a stage that scales to this format. */
export function addScaling(plan: Plan, format: SampleFormat): void {
  const { size, maxval } = plan;
  const countOf = sampleCounter(plan);
  plan.stages.push((engine, from, to, strip) => {
    decodingKernels(engine).scale(from, to, countOf(strip), size, format.size, false, maxval, format.maxval);
  });
  setFormat(plan, format);
}

/** The same for a file's own samples. On the way, it checks them and puts their bytes in native order. */
function addCheckedScaling(plan: Plan, format: SampleFormat, isBigEndian: boolean): void {
  const { size, maxval } = plan;
  plan.stages.push((engine, from, to, { samples }) =>
    decodingKernels(engine).scale(from, to, samples, size, format.size, isBigEndian, maxval, format.maxval),
  );
  setFormat(plan, format);
}

/** A plan whose stages give checked samples in native byte order: as stored, unless another `format` is asked for. */
export function startPlan(shape: Shape, layout: Layout, format: SampleFormat = storedFormat(shape, layout)): Plan {
  const plan = new Plan(shape, layout);
  const { size, maxval } = plan;
  const isBigEndian = layout.bigEndian === true && layout.size !== BYTE;
  if (layout.bits) {
    // Unpacking can give any white that fits a byte, which saves scaling.
    const unpacked = format.size === BYTE ? format : formatOfMaxval(1);
    plan.stages.push((engine, from, to, { samples, rows }) =>
      decodingKernels(engine).unpackBits(from, to, samples / rows, rows, unpacked.maxval),
    );
    setFormat(plan, unpacked);
  } else if (layout.halves) {
    plan.stages.push((engine, from, to, strip) => {
      decodingKernels(engine).widenHalves(from, to, strip.samples, isBigEndian);
      plan.floats?.add(engine, to, strip, false);
    });
  }
  const isUnpacked = plan.stages.length > 0;
  const needsSwap = isBigEndian && !isUnpacked;
  const needsCheck = !layout.checked && !isUnpacked && maxval < fullScale(size);
  if (needsSwap || needsCheck || !isSameFormat(plan, format)) addCheckedScaling(plan, format, needsSwap);
  return plan;
}

/** Makes the output one whole channel after another. The sink does that, so no stage is added. */
export function addPlanes(plan: Plan): void {
  plan.planar = true;
  keepPixelsWhole(plan);
}
