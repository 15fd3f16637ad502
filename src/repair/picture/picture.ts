// What a reading shows, and how much its samples differ from those a given distance before them.

export interface Picture {
  /** How many samples there are. The last row need not be whole. */
  count: number;
  rowSamples: number;
  channels: number;
  isBitmap: boolean;
  /** The sample at an index, on any scale that keeps similar samples close together. */
  at(index: number): number;
}

/** Enough to judge a page that is nearly all white, and few enough to take no time beside a large file. */
const MOST_PROBES = 12000;
/** So many row ends are enough for a good mean. */
export const MOST_SEAMS = 500;

/** Moving each probe by multiples of this spreads them evenly, and keeps them from lining up with any width. */
const GOLDEN_RATIO = 0.6180339887498949;

/** Up to `most` indices from `from` to just before `to`: all of them if they are so few. */
export function spreadOver(from: number, to: number, most: number = MOST_PROBES): number[] {
  const length = Math.max(0, to - from);
  const indices: number[] = [];
  for (let step = 0; step < Math.min(length, most); step++) {
    const jitter = (step * GOLDEN_RATIO) % 1;
    indices.push(from + (length <= most ? step : Math.floor(((step + jitter) * length) / most)));
  }
  return indices;
}

/** The mean difference between each probed sample and the one that lies `distance` before it. */
export function differenceAt({ at }: Pick<Picture, 'at'>, probes: number[], distance: number): number {
  let sum = 0;
  for (const index of probes) sum += Math.abs(at(index) - at(index - distance));
  return probes.length > 0 ? sum / probes.length : 0;
}

export function wholeRowsOf({ count, rowSamples }: Picture): number {
  return Math.floor(count / rowSamples);
}

export function widthOf({ rowSamples, channels }: Picture): number {
  return rowSamples / channels;
}
