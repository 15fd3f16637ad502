import { BYTE, FLOAT } from '../../src/wasm/constants';
import { copySample } from '../lanes';

/**
 * Rows of samples 0 and 1 to P4 rows, with zero pad bits.
 *
 *   [p0 ... p7 p8 ... p15] == 0  ->  [p7 ... p0 p15 ... p8]  ->  one bit a lane
 */
export function packBits(from: usize, to: usize, width: u32, rows: u32): void {
  const reverse = i64x2(0x0001020304050607, 0x08090a0b0c0d0e0f);
  do {
    for (let at: u32 = 0; at < width; at += 16) {
      const black = i8x16.eq(v128.load(from + at), i8x16.splat(0));
      store<u16>(to + (at >> 3), i8x16.bitmask(i8x16.swizzle(black, reverse)));
    }
    from += width;
    to += (width + 7) >> 3;
    store<u8>(to - 1, <u32>load<u8>(to - 1) & (0xff << (-width & 7)));
  } while (--rows);
}

/** [v0 v1 ...] -> [maxval - v0, maxval - v1 ...]. No sample is above maxval, so byte pairs never borrow. */
export function invertSamples(from: usize, to: usize, count: u32, size: u32, maxval: u32): void {
  const full = i16x8.splat(<i16>(size === BYTE ? maxval * 257 : maxval));
  for (const end = from + count * size; from < end; from += 16, to += 16) {
    const samples = v128.load(from);
    v128.store(to, size === FLOAT ? f32x4.sub(f32x4.splat(1), samples) : i16x8.sub(full, samples));
  }
}

/** Moves one channel between layouts, a lane at a time, and leaves the bytes between its samples alone. */
export function copySamples(from: usize, to: usize, count: u32, fromStride: u32, toStride: u32, size: u32): void {
  for (; count; count--, from += fromStride, to += toStride) copySample(from, to, size);
}
