import { MASK } from '../../src/wasm/constants';
import { copySample } from '../lanes';

/** Brings together the bytes of each plane among the first `planes * 4`: [r g b r g b ...] -> [r r r r g g g g b b b b]. */
function groupingMask(planes: u32, size: u32): v128 {
  for (let index: u32 = 0; index < 16; index++) {
    const byte = index & (size - 1);
    store<u8>(MASK + index, ((index & 3) - byte) * planes + (index >> 2) * size + byte);
  }
  return v128.load(MASK);
}

/**
 * Up to four planes, sixteen bytes of each a step, by a transposition. The rest goes sample by sample, so that it
 * never overruns: the next plane may be written already.
 *
 *   [R0 G0 B0 .] [R1 G1 B1 .] [R2 G2 B2 .] [R3 G3 B3 .]  ->  [R0 R1 R2 R3] [G0 G1 G2 G3] [B0 B1 B2 B3]
 */
export function splitPlanes(from: usize, to: usize, pixels: u32, planes: u32, size: u32, planeBytes: u32): void {
  const end = to + pixels * size;
  const step = planes * 4;
  const group = groupingMask(planes, size);
  const canTranspose = planes >= 2 && planes <= 4;
  for (; canTranspose && to + 16 <= end; from += step * 4, to += 16) {
    const first = i8x16.swizzle(v128.load(from), group);
    const second = i8x16.swizzle(v128.load(from + step), group);
    const third = i8x16.swizzle(v128.load(from + step * 2), group);
    const fourth = i8x16.swizzle(v128.load(from + step * 3), group);
    const frontLow = v128.shuffle<u32>(first, second, 0, 4, 1, 5);
    const backLow = v128.shuffle<u32>(third, fourth, 0, 4, 1, 5);
    const frontHigh = v128.shuffle<u32>(first, second, 2, 6, 3, 7);
    const backHigh = v128.shuffle<u32>(third, fourth, 2, 6, 3, 7);
    v128.store(to, v128.shuffle<u64>(frontLow, backLow, 0, 2));
    v128.store(to + planeBytes, v128.shuffle<u64>(frontLow, backLow, 1, 3));
    if (planes > 2) v128.store(to + planeBytes * 2, v128.shuffle<u64>(frontHigh, backHigh, 0, 2));
    if (planes > 3) v128.store(to + planeBytes * 3, v128.shuffle<u64>(frontHigh, backHigh, 1, 3));
  }
  for (; to < end; to += size) {
    for (let plane: u32 = 0; plane < planes; plane++, from += size) copySample(from, to + plane * planeBytes, size);
  }
}
