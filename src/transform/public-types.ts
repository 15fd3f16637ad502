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
  /**
   * The output's width in pixels.
   * @default what `height` and the aspect give
   */
  width?: number | undefined;
  /**
   * The output's height in pixels.
   * @default what `width` and the aspect give
   */
  height?: number | undefined;
  /**
   * Scales until the shorter side is this long, as torchvision's `Resize` does. With `width` and `height`, only the
   * centre of that size is made. It does not go with `fit`.
   * @default none
   */
  shortSide?: number | undefined;
  /**
   * 'fill' gives exactly `width` by `height`. The others keep the aspect: 'inside' gives a size that fits and never
   * enlarges, 'cover' cuts off two sides, and 'contain' pads two sides with `background`.
   * @default 'fill'
   */
  fit?: 'fill' | 'inside' | 'cover' | 'contain' | undefined;
  /**
   * How pixels are mixed. 'nearest' mixes none, as masks need.
   * @default 'area', or 'bilinear' where a side grows
   */
  filter?: Filter | undefined;
}

export interface Normalize {
  /** Taken from each sample, on a scale of 0 to 1: a number, or one for each channel of the output. */
  mean: number | ArrayLike<number>;
  /** What the difference is divided by: a number, or one for each channel of the output. */
  std: number | ArrayLike<number>;
}

/**
 * The options of `transform`. They apply in this order: `crop`, `range`, `resize`, `mirror`, `background`, `type` or
 * `maxval`, `color`, `normalize`, `planar`.
 */
export interface TransformOptions<
  Type extends SampleType = SampleType,
  Into extends Samples = Samples,
  Normal extends Normalize | undefined = Normalize | undefined,
> extends DecodeOptions<Type, Into> {
  /**
   * The part of the image to keep, before any resize.
   * @default the whole image
   */
  crop?: Region | undefined;
  /**
   * The file's numbers that become black and white. 'auto' takes the least and the greatest finite one, and 'robust'
   * leaves out the lowest and the highest 1%.
   * @default 0 and the maxval
   */
  range?: readonly [low: number, high: number] | 'auto' | 'robust' | undefined;
  /**
   * For an image of one channel: the sample that marks a missing pixel. Such samples, and NaN and infinities with them,
   * count for nothing in `range` and `resize`.
   * @default none
   */
  noData?: number | undefined;
  /**
   * The size to scale to, and how.
   * @default the image's own size
   */
  resize?: Resize | undefined;
  /**
   * Makes left and right change places.
   * @default false
   */
  mirror?: boolean | undefined;
  /**
   * What shows through transparent pixels, and fills padding: a number from 0 to 1, or one for each colour channel.
   * @default none: alpha is not blended, and padding is 0, or the `noData` value
   */
  background?: number | ArrayLike<number> | undefined;
  /**
   * The output's maxval, in place of `type`. Samples are rounded once, at the end.
   * @default what `type` gives
   */
  maxval?: number | undefined;
  /**
   * Gives `(v - mean) / std` of samples from 0 to 1, as a model expects. It implies `type: 'float32'`.
   * @default none
   */
  normalize?: Normal | undefined;
}

/** The type of `data`, which `normalize` makes floats. */
export type TransformedData<Type extends SampleType, Into extends Samples, Normal> = DataOf<
  Normal extends Normalize ? 'float32' : Type,
  Into
>;

export interface WithRange {
  /** The file's numbers that became black and white. It is there whenever the `range` option was given. */
  range?: [low: number, high: number];
  /** Set by `normalize`: the samples are no longer in the file's numbers. */
  normalized?: boolean;
}

/**
 * The figures of one channel's finite samples, in the file's own numbers. With none, all but the two counts are NaN.
 */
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
