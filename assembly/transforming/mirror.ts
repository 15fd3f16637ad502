import { MASK } from '../../src/wasm/constants';

/** A swizzle mask that turns round the whole pixels at the end of a vector, and moves them to its start. */
function mirrorMask(pixelBytes: u32): v128 {
  for (let index: u32 = 0; index < 16; index++) {
    const pixel = index / pixelBytes;
    store<u8>(MASK + index, 16 - (pixel + 1) * pixelBytes + (index % pixelBytes));
  }
  return v128.load(MASK);
}

/**
 * Reads each row from its end, as many pixels a step as fit a vector. Spare lanes are overwritten by what follows.
 *
 *   three bytes a pixel:  [. a a a b b b c c c d d d e e e]  ->  [e e e d d d c c c b b b a a a .]
 */
export function mirrorRows(from: usize, to: usize, width: u32, rows: u32, pixelBytes: u32): void {
  const rowBytes = width * pixelBytes;
  const mask = mirrorMask(pixelBytes);
  const step = max(16 / pixelBytes, 1) * pixelBytes;
  for (const end = to + rows * rowBytes; to < end; to += rowBytes) {
    from += rowBytes;
    if (pixelBytes <= 16) {
      for (let at: u32 = 0; at < rowBytes; at += step)
        v128.store(to + at, i8x16.swizzle(v128.load(from - at - 16), mask));
    } else {
      for (let at: u32 = 0; at < rowBytes; at += step) memory.copy(to + at, from - at - step, step);
    }
  }
}
