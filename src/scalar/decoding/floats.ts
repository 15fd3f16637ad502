import { isMissing, type Memory } from '../memory.js';

/** How many more of these floats lie from 0 to 1 than outside. Zeros, `noData` and what is not finite do not count. */
export function weighFloats(
  { view }: Memory,
  from: number,
  count: number,
  stride: number,
  isBigEndian: boolean,
  noData: number,
): number {
  let lead = 0;
  for (let index = 0; index < count; index++) {
    const sample = view.getFloat32(from + index * stride, !isBigEndian);
    if (sample !== 0 && !isMissing(sample, noData)) lead += sample > 0 && sample <= 1 ? 1 : -1;
  }
  return lead;
}
