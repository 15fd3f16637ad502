// The signs that a reading is wrong from top to bottom.

import type { Look } from './look.js';
import { differenceAt, seamOf, widthOf } from './picture.js';

/** Each pixel is more like one further back than like its neighbour: channels or bytes were taken for pixels. */
function isInterleaved({ picture, across, nearest }: Look): boolean {
  return !picture.isBitmap && nearest < 0.7 * across;
}

/** Rows would match better if they were a little longer or shorter. */
function isSlanted({ picture, probes, down }: Look): boolean {
  const { rowSamples, channels } = picture;
  const reach = Math.max(1, Math.floor(widthOf(picture) / 24)) * channels;
  for (let shift = 1; shift <= reach; shift = Math.max(shift + 1, Math.floor(shift * 1.1))) {
    const samples = shift < 4 * channels ? shift : shift - (shift % channels);
    if (differenceAt(picture, probes, rowSamples - samples) < 0.95 * down) return true;
    if (differenceAt(picture, probes, rowSamples + samples) < 0.95 * down) return true;
  }
  return false;
}

/** Each row holds several true rows side by side. */
function repeatsAcross({ picture, probes, down }: Look): boolean {
  const { rowSamples } = picture;
  const lengths = [2, 3, 4].flatMap((parts) => [Math.floor(rowSamples / parts), Math.ceil(rowSamples / parts)]);
  return [...new Set(lengths)].some((part) => {
    const inLastPart = probes.filter((index) => index % rowSamples >= rowSamples - part);
    const below = Math.min(down, differenceAt(picture, inLastPart, rowSamples));
    return differenceAt(picture, inLastPart, part) < 0.85 * below;
  });
}

/** The pixel above is no more alike than others in its row. So it is in level stripes, but they change as rows end. */
function hasUnrelatedRows(look: Look): boolean {
  const { picture, probes, down, across } = look;
  const aside = Math.ceil(widthOf(picture) / 8) * picture.channels;
  const left = differenceAt(picture, probes, picture.rowSamples + aside);
  const right = differenceAt(picture, probes, picture.rowSamples - aside);
  return down > 0.9 * Math.min(left, right) && seamOf(picture) < 4 * across;
}

/** Its samples come in groups that are a rival's pixels, and not its own: as when colour is read as a wider gray. */
export function isGroupedAs({ picture, probes, across }: Look, rival: Look): boolean {
  const { at, channels } = picture;
  const group = (picture.count / rival.picture.count) * rival.picture.channels;
  const step = group % channels === 0 ? channels : 1;
  const hasCommonPeriod = step === 1 && channels > 1 && group % 2 === 0 && channels % 2 === 0;
  if (!Number.isInteger(group) || group <= step || group > 8 * step || hasCommonPeriod) return false;
  const byPlace = new Array<number>(group / step).fill(0);
  for (const index of probes) {
    // A few strong edges must not make their columns stand out.
    const difference = Math.min(Math.abs(at(index) - at(index - step)), 3 * across);
    byPlace[Math.floor((index % group) / step)] += Math.sqrt(difference);
  }
  return Math.max(...byPlace) > 1.4 * Math.min(...byPlace);
}

/** The samples are not even those of a picture, whatever its width. */
export function isGarbled(look: Look): boolean {
  return !look.hasStructure || isInterleaved(look);
}

export function hasWrongRows(look: Look): boolean {
  return hasUnrelatedRows(look) || repeatsAcross(look) || isSlanted(look);
}
