import type { DataOf, DecodeOptions, Samples, SampleType } from '../types.js';

/** Whole pixels, counted from the top left. */
export interface Region {
  left: number;
  top: number;
  width: number;
  height: number;
}

export type Filter = 'area' | 'bilinear' | 'bicubic' | 'nearest';

export interface Resize {
  /** With one side given, the other keeps the aspect. */
  width?: number;
  height?: number;
  /** 'fill' gives exactly that size; 'inside' keeps the aspect and never enlarges; 'cover' cuts off the sides. */
  fit?: 'fill' | 'inside' | 'cover';
  /** By default 'area', or 'bilinear' where a side grows. */
  filter?: Filter;
}

export interface Normalize {
  /** Each is a number, or one for each channel of the output. */
  mean: number | ArrayLike<number>;
  std: number | ArrayLike<number>;
}

/** They apply in this order: `crop`, `range`, `resize`, `type` or `maxval`, `color`, `normalize`, `planar`. */
export interface TransformOptions<
  Type extends SampleType = SampleType,
  Into extends Samples = Samples,
  Normal extends Normalize | undefined = Normalize | undefined,
> extends DecodeOptions<Type, Into> {
  crop?: Region;
  /** The file's numbers that become black and white. 'auto' takes the least and greatest finite ones. */
  range?: readonly [low: number, high: number] | 'auto';
  resize?: Resize;
  /** The output's maxval, in place of `type`. Samples are rounded once, at the end. */
  maxval?: number;
  /** `(v - mean) / std` on samples from 0 to 1. It implies `type: 'float32'`. */
  normalize?: Normal;
}

/** The type of `data`, which `normalize` makes floats. */
export type TransformedData<Type extends SampleType, Into extends Samples, Normal> = DataOf<
  Normal extends Normalize ? 'float32' : Type,
  Into
>;

export interface WithRange {
  /** Set where `range` was given: the numbers that became black and white. */
  range?: [low: number, high: number];
}

/** Of one channel's finite samples, in the file's own numbers. With none, all but `nonFinite` are NaN. */
export interface ChannelStatistics {
  min: number;
  max: number;
  mean: number;
  /** Divides by n. */
  std: number;
  /** How many samples are NaN or infinite. */
  nonFinite: number;
}
