// The range in which `show` and the viewer open a deep image. It imports nothing, because the build copies it to the viewer.
//
// The range spans the picture's subject. That is not its flat levels, such as holes, markers or a black ground, nor its
// lamps. It is found from the samples' proportions alone, so it is the same at any exposure and in any kind of file.

type Range = [low: number, high: number];

export interface RangeEvidence {
  maxval: number;
  /** The least and the greatest finite colour sample. */
  extremes: Range;
  /** Finite colour samples from all over the image, in its order. */
  samples: Float32Array;
}

/** So many of the lowest samples, and of the highest, may be strays. */
const STRAY_SHARE = 0.01;
/** Fewer samples than this show no proportions. */
const FEW_SAMPLES = 16;
/** A lamp is over so many times as bright as three quarters of the picture. */
const LAMP_RATIO = 4;
/** A shaded object spans over so many times as much as the noise of its ground. */
const NOISE_RATIO = 20;
/** In a scene, neighbours differ by less than this share of what distant samples do. In noise they do not. */
const ALIKE = 0.7;

function quantile(sorted: Float32Array, share: number): number {
  return sorted[Math.round((sorted.length - 1) * share)];
}

/** True if the samples up to `top` are no more like their neighbours than like any others. */
function isNoise(samples: Float32Array, top: number): boolean {
  const differenceAt = (distance: number): number =>
    samples.reduce((sum, sample, index) => {
      const other = samples[(index + distance) % samples.length];
      return sum + Math.abs(Math.min(sample, top) - Math.min(other, top));
    }, 0);
  // One of the next few samples is of the same colour.
  return Math.min(...[1, 2, 3].map(differenceAt)) >= ALIKE * differenceAt(Math.floor(samples.length * 0.382));
}

/** What is far brighter than most samples is a lamp, unless it is shaded and they are only the noise of a dark ground. */
function subjectOf(samples: Float32Array): Range {
  const sorted = samples.toSorted();
  const [low, middle, upper] = [STRAY_SHARE, 0.5, 0.75].map((share) => quantile(sorted, share));
  const farAbove = (level: number): Float32Array =>
    samples.filter((sample) => sample > low + (level - low) * LAMP_RATIO);
  const bright = farAbove(middle);
  if (bright.length >= FEW_SAMPLES) {
    const [dimmest, brightest] = subjectOf(bright);
    const isShaded = brightest - dimmest > Math.max(NOISE_RATIO * (middle - low), (brightest - low) / LAMP_RATIO);
    if (isShaded && isNoise(samples, middle)) return [low, brightest];
  }
  return [low, quantile(sorted.subarray(0, sorted.length - farAbove(upper).length), 1 - STRAY_SHARE)];
}

/** The range of the subject, and of any flat level beside it that takes no more room than the subject does. */
function mainRange(samples: Float32Array): Range | undefined {
  const sorted = samples.toSorted();
  const ends = [quantile(sorted, 0), quantile(sorted, 1)];
  const between = samples.filter((sample) => !ends.includes(sample));
  if (between.length < FEW_SAMPLES) return undefined;
  const [low, high] = subjectOf(between);
  const levels = ends.filter((end) => samples.filter((sample) => sample === end).length > samples.length * STRAY_SHARE);
  const gaps = levels.map((level) => Math.max(low - level, level - high));
  // A flat subject needs something to stand out from.
  const near = levels.filter((_, index) => gaps[index] <= (high - low || Math.min(...gaps)));
  return [Math.min(low, ...near), Math.max(high, ...near)];
}

/** Undefined if the image can be seen in its own range, which is from 0 to its maxval, and lies within that. */
export function visibleRange({ maxval, extremes, samples }: RangeEvidence): Range | undefined {
  if (!(extremes[0] < extremes[1])) return undefined;
  const main = mainRange(samples);
  const [low, high] = main && main[0] < main[1] ? main : extremes;
  const isBrightEnough = high >= 0.4 * maxval && Math.min(high, maxval) - low >= maxval / 8;
  const isHardlyClipped = low >= -0.25 * maxval && high <= 1.25 * maxval;
  if (!isBrightEnough || !isHardlyClipped) return [low, high];
  return extremes[0] < 0 || extremes[1] > maxval ? [0, maxval] : undefined;
}
