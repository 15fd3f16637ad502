// Missing and transparent pixels.
import { FLOAT, TABLE } from '../../wasm/constants.js';
import { copySample, isMissing, loadSample, type Memory } from '../memory.js';

const { fround } = Math;

/**
 * `to` has a float for each of the samples at `from`, and gets two in its place: that float and 1, or two zeros where the
 * sample is missing. It goes from the last to the first, so that no float is overwritten before it is read.
 */
export function markMissing(
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  size: number,
  noData: number,
): void {
  for (let index = count - 1; index >= 0; index--) {
    const isThere = !isMissing(loadSample(view, from + index * size, size), noData);
    view.setFloat32(to + index * 2 * FLOAT, isThere ? view.getFloat32(to + index * FLOAT, true) : 0, true);
    view.setFloat32(to + (index * 2 + 1) * FLOAT, isThere ? 1 : 0, true);
  }
}

/**
 * Lays the channels before `alpha` over the background, which TABLE has, and drops alpha. All are floats. With
 * `isAllOrNothing`, a pixel is either itself or, if it has no alpha at all, the background.
 */
export function layOver(
  { view }: Memory,
  from: number,
  to: number,
  pixels: number,
  channels: number,
  alpha: number,
  isAllOrNothing: boolean,
): void {
  for (let pixel = 0; pixel < pixels; pixel++, from += channels * FLOAT) {
    const opacity = view.getFloat32(from + alpha * FLOAT, true);
    for (let channel = 0; channel < alpha; channel++, to += FLOAT) {
      const color = view.getFloat32(from + channel * FLOAT, true);
      const background = view.getFloat32(TABLE + channel * FLOAT, true);
      if (opacity === 0) view.setFloat32(to, background, true);
      else if (isAllOrNothing) view.setFloat32(to, color, true);
      else view.setFloat32(to, fround(color * opacity) + fround(background * fround(1 - opacity)), true);
    }
    for (let channel = alpha + 1; channel < channels; channel++, to += FLOAT)
      copySample(view, from + channel * FLOAT, to, FLOAT);
  }
}
