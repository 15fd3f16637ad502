// The signs that a reading is wrong from top to bottom.

import type { Measures } from './measures.js';
import { differenceAt, MOST_SEAMS, spreadOver, wholeRowsOf, widthOf } from './picture.js';

/** In photographs, a width that is off by one raises the mean difference by at least this much. */
export const CLEARLY_WORSE = 1.14;
/** Other widths are tried up to this many times smaller and larger, each at so many places. */
const MOST_WIDTH_RATIO = 4;
const SEARCH_PROBES = 400;
/** Neighbouring pixels are the most alike. If further ones differ by under this share of that, channels are misread. */
const INTERLEAVED = 0.7;
/** The test for a slant tries widths that are up to this share off. Larger errors leave the rows unrelated. */
const SLANT_REACH = 1 / 24;
/** The shifts that are tried grow by this factor, because large ones need not be hit exactly. */
const SLANT_GROWTH = 1.1;
/** From so many pixels on, only whole pixels are tried: lost channels shift a row by less. */
const WHOLE_PIXELS_FROM = 4;
/** A slanting edge may match a little better to the side in a sound picture. */
const SLANTED = 0.95;
/** If parts of a row differ by under this share of what rows do, they are rows that lie side by side. */
const REPEATING = 0.85;
/** A pixel that is this share of the width to the side has little to do with the one above. */
const ASIDE_SHARE = 1 / 8;
/** If the pixel above is not even so much more alike than that one, the rows are unrelated. */
const UNRELATED = 0.9;
/** In horizontal stripes, the jump at each row's end is at least so many times the usual one. */
const STRIPE_SEAM = 4;
/** One reading's pixel has at most so many times the bytes of another's. */
const LARGEST_GROUP = 8;
/** A difference counts as at most so many times the mean, so that a few strong edges do not decide. */
const STRONGEST_EDGE = 3;
/** Samples come in groups if the differences at one place in a group are this much larger than at another. */
const GROUPED = 1.4;

/** Each pixel is more like one further back than like its neighbour: channels or bytes were taken for pixels. */
function isInterleaved({ picture, across, nearest }: Measures): boolean {
  return !picture.isBitmap && nearest < INTERLEAVED * across;
}

/** Rows would match better if they were a little longer or shorter. */
function isSlanted({ picture, probes, down }: Measures): boolean {
  const { rowSamples, channels } = picture;
  const reach = Math.max(1, Math.floor(widthOf(picture) * SLANT_REACH)) * channels;
  for (let shift = 1; shift <= reach; shift = Math.max(shift + 1, Math.floor(shift * SLANT_GROWTH))) {
    const samples = shift < WHOLE_PIXELS_FROM * channels ? shift : shift - (shift % channels);
    if (differenceAt(picture, probes, rowSamples - samples) < SLANTED * down) return true;
    if (differenceAt(picture, probes, rowSamples + samples) < SLANTED * down) return true;
  }
  return false;
}

/** Each row holds several true rows side by side. */
export function repeatsAcross({ picture, probes, down }: Measures, share: number = REPEATING): boolean {
  const { rowSamples } = picture;
  const lengths = [2, 3, 4].flatMap((parts) => [Math.floor(rowSamples / parts), Math.ceil(rowSamples / parts)]);
  return [...new Set(lengths)].some((part) => {
    const inLastPart = probes.filter((index) => index % rowSamples >= rowSamples - part);
    const below = Math.min(down, differenceAt(picture, inLastPart, rowSamples));
    return differenceAt(picture, inLastPart, part) < share * below;
  });
}

/** True if the pixel above is no more alike than others in that row, and horizontal stripes are not the reason. */
function hasUnrelatedRows(measures: Measures): boolean {
  const { picture, probes, down, across } = measures;
  const aside = Math.ceil(widthOf(picture) * ASIDE_SHARE) * picture.channels;
  const left = differenceAt(picture, probes, picture.rowSamples + aside);
  const right = differenceAt(picture, probes, picture.rowSamples - aside);
  const rowStarts = spreadOver(1, wholeRowsOf(picture), MOST_SEAMS).map((row) => row * picture.rowSamples);
  const seam = differenceAt(picture, rowStarts, picture.channels);
  return down > UNRELATED * Math.min(left, right) && seam < STRIPE_SEAM * across;
}

/** True if the samples come in groups that are the rival's pixels, as when colour is read as a wider gray. */
export function isGroupedAs({ picture, probes, across }: Measures, rival: Measures): boolean {
  const { at, channels } = picture;
  const group = (picture.count / rival.picture.count) * rival.picture.channels;
  const step = group % channels === 0 ? channels : 1;
  const hasCommonPeriod = step === 1 && channels > 1 && group % 2 === 0 && channels % 2 === 0;
  if (!Number.isInteger(group) || group <= step || group > LARGEST_GROUP * step || hasCommonPeriod) return false;
  const byPlace = new Array<number>(group / step).fill(0);
  for (const index of probes) {
    const difference = Math.min(Math.abs(at(index) - at(index - step)), STRONGEST_EDGE * across);
    byPlace[Math.floor((index % group) / step)] += Math.sqrt(difference);
  }
  return Math.max(...byPlace) > GROUPED * Math.min(...byPlace);
}

/** The samples are not even those of a picture, whatever its width. */
export function isWhole(measures: Measures): boolean {
  if (!measures.hasStructure || isInterleaved(measures)) return false;
  return !hasUnrelatedRows(measures) && !repeatsAcross(measures) && !isSlanted(measures);
}

/** Its screen repeats at distances that have nothing to do with its width, so shifted rows often match better. */
export function isHalftone({ picture, across, spread }: Measures): boolean {
  return picture.isBitmap && across > spread / 2;
}

/** True if another width makes the rows clearly more alike than this one does, and than the widths near it do. */
export function hasBetterWidth(measures: Measures): boolean {
  const { picture, probes } = measures;
  const { rowSamples, channels, count } = picture;
  if (isHalftone(measures)) return false;
  const longest = Math.min(rowSamples * MOST_WIDTH_RATIO, count / MOST_WIDTH_RATIO);
  const from = Math.ceil(longest * (1 + ASIDE_SHARE)) + channels;
  const fewProbes = spreadOver(from, count, Math.min(SEARCH_PROBES, 8 * wholeRowsOf(picture)));
  let best = { length: rowSamples, difference: Infinity };
  const shortest = Math.ceil(widthOf(picture) / MOST_WIDTH_RATIO + 3) * channels;
  for (let length = shortest; length <= longest; length += channels) {
    const difference = differenceAt(picture, fewProbes, length);
    if (difference < best.difference) best = { length, difference };
  }
  const all = probes.filter((index) => index >= Math.max(from, 2 * rowSamples));
  const aside = Math.ceil((best.length / channels) * ASIDE_SHARE) * channels;
  // In a camera's mosaic, only every second row has the same colours.
  const own = isInterleaved(measures) ? [rowSamples, 2 * rowSamples] : [rowSamples];
  const others = [...own, best.length - aside, best.length + aside].map((length) => differenceAt(picture, all, length));
  return differenceAt(picture, all, best.length) * CLEARLY_WORSE < Math.min(...others);
}
