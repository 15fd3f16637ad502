// The horizontal pass of a resize. It works on quads, so that its lanes are four rows and every lane is used, however
// many channels there are.
import { ENTRY_SCALE, ENTRY_TAPS, QUAD_BYTES, TAP_BYTES, TAP_WEIGHT } from '../../src/wasm/constants';
import { heldDouble, joinFloats } from '../lanes';
import { addDifference, endOfTaps } from './samples';

/** Up to four channels of each pixel: pivot + the sum of weight * (quad - pivot). `channels` is a constant once inlined. */
function averageChannels(
  from: usize,
  to: usize,
  pixels: u32,
  channels: u32,
  pixelBytes: u32,
  entry: usize,
  entryBytes: u32,
): void {
  for (const end = to + pixels * pixelBytes; to < end; to += pixelBytes, entry += entryBytes) {
    const lastTap = endOfTaps(entry);
    const pivot = from + load<u32>(entry, ENTRY_TAPS);
    const firstPivot = v128.load(pivot);
    const secondPivot = channels > 1 ? v128.load(pivot, 16) : firstPivot;
    const thirdPivot = channels > 2 ? v128.load(pivot, 32) : firstPivot;
    const fourthPivot = channels > 3 ? v128.load(pivot, 48) : firstPivot;
    let first = f32x4.splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let tap = entry + ENTRY_TAPS + TAP_BYTES; tap < lastTap; tap += TAP_BYTES) {
      const pixel = from + load<u32>(tap);
      const weight = v128.load32_splat(tap, TAP_WEIGHT);
      first = addDifference(first, v128.load(pixel), firstPivot, weight);
      if (channels > 1) second = addDifference(second, v128.load(pixel, 16), secondPivot, weight);
      if (channels > 2) third = addDifference(third, v128.load(pixel, 32), thirdPivot, weight);
      if (channels > 3) fourth = addDifference(fourth, v128.load(pixel, 48), fourthPivot, weight);
    }
    v128.store(to, f32x4.add(firstPivot, first));
    if (channels > 1) v128.store(to, f32x4.add(secondPivot, second), 16);
    if (channels > 2) v128.store(to, f32x4.add(thirdPivot, third), 32);
    if (channels > 3) v128.store(to, f32x4.add(fourthPivot, fourth), 48);
  }
}

export function averageColumns(
  from: usize,
  to: usize,
  pixels: u32,
  channels: u32,
  table: usize,
  entryBytes: u32,
): void {
  const pixelBytes = channels * QUAD_BYTES;
  for (let at: u32 = 0; at < pixelBytes; at += 4 * QUAD_BYTES) {
    const left = (pixelBytes - at) / QUAD_BYTES;
    if (left === 1) inline.always(averageChannels(from + at, to + at, pixels, 1, pixelBytes, table, entryBytes));
    else if (left === 2) inline.always(averageChannels(from + at, to + at, pixels, 2, pixelBytes, table, entryBytes));
    else if (left === 3) inline.always(averageChannels(from + at, to + at, pixels, 3, pixelBytes, table, entryBytes));
    else inline.always(averageChannels(from + at, to + at, pixels, 4, pixelBytes, table, entryBytes));
  }
}

/** One channel at a time: [r0 r1 r2 r3] -> [r0 r1] [r2 r3] as doubles -> times the weight. */
export function averageColumnsExactly(
  from: usize,
  to: usize,
  pixels: u32,
  channels: u32,
  table: usize,
  entryBytes: u32,
): void {
  const pixelBytes = channels * QUAD_BYTES;
  // The one start that leaves a lone -0 as it is.
  const start = heldDouble(-0.0);
  for (let at: u32 = 0; at < pixelBytes; at += QUAD_BYTES) {
    const source = from + at;
    let target = to + at;
    for (let entry = table, end = table + pixels * entryBytes; entry < end; entry += entryBytes, target += pixelBytes) {
      const lastTap = endOfTaps(entry);
      let upper = start;
      let lower = start;
      let tap = entry + ENTRY_TAPS;
      do {
        const quad = source + load<u32>(tap);
        const weight = f64x2.promote_low_f32x4(v128.load32_splat(tap, TAP_WEIGHT));
        upper = f64x2.add(upper, f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(quad)), weight));
        lower = f64x2.add(lower, f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(quad, 8)), weight));
        tap += TAP_BYTES;
      } while (tap < lastTap);
      const scale = v128.load64_splat(entry, ENTRY_SCALE);
      v128.store(target, joinFloats(f64x2.mul(upper, scale), f64x2.mul(lower, scale)));
    }
  }
}
