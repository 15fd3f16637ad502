import type { DataOf, DecodeOptions, Samples, SampleType } from '../types.js';

/** Whole pixels, counted from the top left. */
export interface Region {
  /** The first column. */
  left: number;
  /** The first row. */
  top: number;
  /** How many columns. */
  width: number;
  /** How many rows. */
  height: number;
}

export type Filter = 'area' | 'bilinear' | 'bicubic' | 'nearest';

export interface Resize {
  /** The output's width. Without a `height`, that follows from the aspect. */
  width?: number | undefined;
  /** The output's height. Without a `width`, that follows from the aspect. */
  height?: number | undefined;
  /**
   * Scale until the shorter side is this long, as torchvision's `Resize` does. With `width` and `height`, only the centre
   * of that size is made. Not with `fit`.
   */
  shortSide?: number | undefined;
  /**
   * 'fill', the default, gives exactly that size. The others keep the aspect: 'inside' gives a size that fits and never
   * enlarges, 'cover' cuts off two sides, and 'contain' pads two sides with `background`.
   */
  fit?: 'fill' | 'inside' | 'cover' | 'contain' | undefined;
  /** By default 'area', or 'bilinear' where a side grows. 'nearest' mixes no pixels. */
  filter?: Filter | undefined;
}

export interface Normalize {
  /** Taken from each sample, on a scale of 0 to 1: a number, or one for each channel of the output. */
  mean: number | ArrayLike<number>;
  /** What the difference is divided by: a number, or one for each channel of the output. */
  std: number | ArrayLike<number>;
}

/** They apply in this order: `crop`, `range`, `resize`, `mirror`, `background`, `type` or `maxval`, `color`, `normalize`, `planar`. */
export interface TransformOptions<
  Type extends SampleType = SampleType,
  Into extends Samples = Samples,
  Normal extends Normalize | undefined = Normalize | undefined,
> extends DecodeOptions<Type, Into> {
  /** The part of the image to keep. */
  crop?: Region | undefined;
  /**
   * The file's numbers that become black and white. 'auto' takes the least and the greatest finite one, and 'robust'
   * leaves out the lowest and the highest 1%.
   */
  range?: readonly [low: number, high: number] | 'auto' | 'robust' | undefined;
  /**
   * For an image of one channel: the sample that marks a missing pixel. Such samples, and NaN and infinities with them,
   * count for nothing in `range` and `resize`.
   */
  noData?: number | undefined;
  /** The size to give. */
  resize?: Resize | undefined;
  /** With `true`, left and right change places. */
  mirror?: boolean | undefined;
  /** What shows through transparent pixels, and fills padding: a number from 0 to 1, or one for each colour channel. */
  background?: number | ArrayLike<number> | undefined;
  /** The output's maxval, in place of `type`. Samples are rounded once, at the end. */
  maxval?: number | undefined;
  /** `(v - mean) / std` on samples from 0 to 1. It implies `type: 'float32'`. */
  normalize?: Normal | undefined;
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

/** Of one channel's finite samples, in the file's own numbers. With none, all but the two counts are NaN. */
export interface ChannelStatistics {
  min: number;
  max: number;
  mean: number;
  /** The standard deviation, which divides by `count`. */
  std: number;
  /** How many samples the figures are of: the finite ones, less any that equal `noData`. */
  count: number;
  /** How many samples are NaN or infinite. */
  nonFinite: number;
}
