// Missing and transparent pixels.
import { FLOAT, TABLE } from '../../src/wasm/constants';
import { heldFloat, laneMask, loadFloats, missingLanes } from '../lanes';

/** Four samples a step, from the last to the first: [v0 v1 v2 v3] and [1 1 0 1] -> [v0 1 v1 1] [0 0 v3 1]. */
export function markMissing(from: usize, to: usize, count: u32, size: u32, noData: f32): void {
  const widen = laneMask(size, 4);
  const noDatas = heldFloat(noData);
  const ones = heldFloat(1);
  for (let index = <i32>((count - 1) & ~3); index >= 0; index -= 4) {
    const isMissing = missingLanes(loadFloats(from + index * size, size, widen), noDatas);
    const levels = v128.andnot(v128.load(to + index * FLOAT), isMissing);
    const marks = v128.andnot(ones, isMissing);
    v128.store(to + index * 2 * FLOAT, v128.shuffle<u32>(levels, marks, 0, 4, 1, 5));
    v128.store(to + index * 2 * FLOAT, v128.shuffle<u32>(levels, marks, 2, 6, 3, 7), 16);
  }
}

/** colour * alpha + background * (1 - alpha). With no alpha it is the background, even if either is NaN. */
function blended(colors: v128, opacity: v128, background: v128, ones: v128, isAllOrNothing: bool): v128 {
  const mixed = f32x4.add(f32x4.mul(colors, opacity), f32x4.mul(background, f32x4.sub(ones, opacity)));
  return v128.bitselect(background, isAllOrNothing ? colors : mixed, f32x4.eq(opacity, f32x4.splat(0)));
}

/** Gray, four pixels a step: [v0 a0 v1 a1] [v2 a2 v3 a3] -> [v0 v1 v2 v3] and [a0 a1 a2 a3]. */
function layGrayOver(from: usize, to: usize, pixels: u32, ones: v128, isAllOrNothing: bool): void {
  const background = v128.load32_splat(TABLE);
  for (const end = to + pixels * FLOAT; to < end; from += 32, to += 16) {
    const front = v128.load(from);
    const back = v128.load(from, 16);
    const colors = v128.shuffle<u32>(front, back, 0, 2, 4, 6);
    const opacity = v128.shuffle<u32>(front, back, 1, 3, 5, 7);
    v128.store(to, blended(colors, opacity, background, ones, isAllOrNothing));
  }
}

/** Four colours of a pixel a step: [r g b .] and [a a a a]. A spare lane is overwritten by what follows. */
export function layOver(from: usize, to: usize, pixels: u32, channels: u32, alpha: u32, isAllOrNothing: bool): void {
  const ones = heldFloat(1);
  if (channels === 2 && alpha === 1) {
    layGrayOver(from, to, pixels, ones, isAllOrNothing);
    return;
  }
  const colorBytes = alpha * FLOAT;
  const pixelBytes = channels * FLOAT;
  for (const end = from + pixels * pixelBytes; from < end; from += pixelBytes, to += pixelBytes - FLOAT) {
    const opacity = v128.load32_splat(from + colorBytes);
    for (let at: u32 = 0; at < colorBytes; at += 16) {
      v128.store(to + at, blended(v128.load(from + at), opacity, v128.load(at, TABLE), ones, isAllOrNothing));
    }
    for (let at = colorBytes + FLOAT; at < pixelBytes; at += 16) v128.store(to + at - FLOAT, v128.load(from + at));
  }
}
