// The range in which `show` and the viewer open a deep image. It imports nothing, because the build copies it to the viewer.

type Range = [low: number, high: number];

export interface RangeEvidence {
  maxval: number;
  isFloat: boolean;
  isColor: boolean;
  /** The least and the greatest finite colour sample. */
  extremes: Range;
  /** Finite colour samples from all over the image. */
  samples: Float32Array;
}

/** So many of the lowest samples, and of the highest, may be strays. */
const STRAY_SHARE = 0.01;
/** A small object has so few pixels that one stray is a large share of them. */
const STRAY_SHARE_OF_OBJECT = 0.05;
/** Samples that stay below this share of maxval look black. */
const DIM_SHARE = 1 / 4;
/** A value is a marker if all others take less than this share of the range that it makes. */
const MARKED_SHARE = 1 / 4;

function withoutStrays(sorted: Float32Array): Range {
  const last = sorted.length - 1;
  return [sorted[Math.round(last * STRAY_SHARE)], sorted[Math.round(last * (1 - STRAY_SHARE))]];
}

/** From the background's value to those of what little lies on it. */
function rangeOfObject(sorted: Float32Array, background: number): Range {
  const object = sorted.filter((sample) => sample !== background);
  const strays = object.length > 2 ? Math.ceil(object.length * STRAY_SHARE_OF_OBJECT) : 0;
  return [Math.min(background, object[strays]), Math.max(background, object[object.length - 1 - strays])];
}

/** Also leaves out a patch of one value that lies far from all others, such as 65535 for "no depth". */
function mainRange(sorted: Float32Array, extremes: Range): Range {
  const robust = withoutStrays(sorted);
  if (robust[0] === robust[1]) return rangeOfObject(sorted, robust[0]);
  for (const end of [1, 0]) {
    // Holes of 0 are black in any range.
    if (robust[end] !== extremes[end] || robust[end] === 0) continue;
    const [low, high] = withoutStrays(sorted.filter((sample) => sample !== robust[end]));
    if (low < high && high - low < (robust[1] - robust[0]) * MARKED_SHARE) return [low, high];
  }
  return robust;
}

/** Its lamps may be far brighter than 1. Black says nothing about the scale, so it does not count. */
function isRender({ isFloat, isColor, samples }: RangeEvidence): boolean {
  if (!isFloat || !isColor) return false;
  const lit = samples.filter((sample) => sample !== 0);
  return lit.filter((sample) => sample > 0 && sample <= 1).length > lit.length / 2;
}

/** Undefined if the image can be seen in its own range, which is from 0 to its maxval. */
export function visibleRange(evidence: RangeEvidence): Range | undefined {
  const { maxval, extremes, samples } = evidence;
  if (!(extremes[0] < extremes[1])) return undefined;
  const isClipped = extremes[0] < 0 || extremes[1] > maxval;
  if (isRender(evidence)) return isClipped ? [0, 1] : undefined;
  const main = mainRange(samples.slice().sort(), extremes);
  const [low, high] = main[0] < main[1] ? main : extremes;
  return isClipped || high < maxval * DIM_SHARE ? [low, high] : undefined;
}
