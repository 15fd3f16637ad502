// The few figures by which the pictures of two readings are compared.
import { differenceAt, type Picture, spreadOver, wholeRowsOf, widthOf } from './picture.js';

export interface Measures {
  picture: Picture;
  /** The samples that are looked at. Each has more than a row and a quarter before it. */
  probes: number[];
  /** The mean difference from the pixel above, from the one to the left, and from one far away. */
  down: number;
  across: number;
  spread: number;
  /** The least mean difference from any one of the few pixels to the left. */
  nearest: number;
  /** About 2 for noise, and near 0 for a smooth picture. It does not depend on the samples' scale. */
  roughness: number;
  /** Some neighbours are more alike than chance would make them, so this is not noise. */
  hasStructure: boolean;
}

/** With fewer rows or columns, nearly every sample lies at an edge. */
const LEAST_SIDE = 4;
/** Structure must exceed chance by so many standard errors, because dozens of readings of noise may be measured. */
const CHANCE_DEVIATIONS = 5;
/** Neighbours must also be this share more alike than pixels that are far apart. */
const LEAST_LIKENESS = 0.15;
/** The tests for wrong rows reach up to this many rows back. */
const ROWS_BEFORE = 1.25;
/** A wrong reading may take up to so many pixels for the bytes of one. */
const NEAR_PIXELS = 8;
/** Samples that are a multiple of this apart are of the same channel and byte, however the file is misread. */
const SAME_PART = 24;

/** The mean difference between samples that have nothing to do with each other, and how far chance could move it. */
function spreadOf({ at, channels, count }: Picture, probes: number[]): { spread: number; chance: number } {
  const period = SAME_PART % channels === 0 ? SAME_PART : channels;
  const periods = Math.floor(count / period);
  let sum = 0;
  let squares = 0;
  for (const [step, index] of probes.entries()) {
    const farPeriod = Math.floor(((step * Math.SQRT2) % 1) * periods);
    const difference = Math.abs(at(index) - at(farPeriod * period + (index % period)));
    sum += difference;
    squares += difference ** 2;
  }
  const spread = sum / probes.length;
  const variance = Math.max(0, squares / probes.length - spread ** 2);
  return { spread, chance: CHANCE_DEVIATIONS * Math.sqrt(variance / probes.length) };
}

/** Gives undefined for a picture that is too small or too flat to tell anything. */
export function measure(picture: Picture): Measures | undefined {
  const { count, rowSamples, channels } = picture;
  if (wholeRowsOf(picture) < LEAST_SIDE || widthOf(picture) < LEAST_SIDE || count < 2 * SAME_PART) return undefined;
  const probes = spreadOver(Math.max(Math.ceil(rowSamples * ROWS_BEFORE) + channels, NEAR_PIXELS * channels), count);
  const { spread, chance } = spreadOf(picture, probes);
  if (!(spread > 0)) return undefined;

  const down = differenceAt(picture, probes, rowSamples);
  const across = differenceAt(picture, probes, channels);
  let nearest = across;
  for (let pixels = 2; pixels <= NEAR_PIXELS; pixels++)
    nearest = Math.min(nearest, differenceAt(picture, probes, pixels * channels));
  const hasStructure = Math.min(down, nearest) < spread - Math.max(chance, LEAST_LIKENESS * spread);
  return { picture, probes, down, across, spread, nearest, roughness: (down + across) / spread, hasStructure };
}
