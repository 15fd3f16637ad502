import { PAETH_FILTER, UP_FILTER } from '../../src/wasm/constants';

function distance(first: v128, second: v128): v128 {
  return v128.or(i8x16.sub_sat_u(first, second), i8x16.sub_sat_u(second, first));
}

/**
 * Paeth's predictor in sixteen byte lanes. With left a, up b and corner c, the distances are |b - c|, |a - c|, and
 * their difference where a and b lie on opposite sides of c. On one side the corner is furthest, and never wins.
 */
function paeth(left: v128, up: v128, corner: v128): v128 {
  const toLeft = distance(up, corner);
  const toUp = distance(left, corner);
  const isOneSide = i8x16.eq(i8x16.ge_u(left, corner), i8x16.ge_u(up, corner));
  const toCorner = v128.or(distance(toLeft, toUp), isOneSide);
  const nearer = v128.bitselect(left, up, i8x16.le_u(toLeft, toUp));
  return v128.bitselect(nearer, corner, i8x16.le_u(i8x16.min_u(toLeft, toUp), toCorner));
}

/** [x0 ... x15] minus what the filter predicts. An encoder has every neighbour already, so no lane waits for another. */
export function filterRows(from: usize, to: usize, rowBytes: u32, rows: u32, pixelBytes: u32, filter: u32): void {
  for (; rows; rows--, from += rowBytes, to += rowBytes) {
    store<u8>(to++, filter);
    // For the first pixel, Paeth's predictor is the one above.
    const firstStep = filter === PAETH_FILTER ? pixelBytes : 16;
    for (let at: u32 = 0; at < rowBytes; at += at === 0 ? firstStep : 16) {
      let predicted = i8x16.splat(0);
      if (filter === UP_FILTER || filter === PAETH_FILTER) predicted = v128.load(from + at - rowBytes);
      if (filter === PAETH_FILTER && at) {
        predicted = paeth(v128.load(from + at - pixelBytes), predicted, v128.load(from + at - pixelBytes - rowBytes));
      }
      v128.store(to + at, i8x16.sub(v128.load(from + at), predicted));
    }
  }
}

/** [a b c d ...] -> [ab cd ...], again and again until a byte is full: 16 samples become 8, 4 or 2 bytes. */
export function packGray(from: usize, to: usize, width: u32, rows: u32, bits: u32): void {
  const rowBytes = <u32>((<u64>width * bits + 7) >> 3);
  for (; rows; rows--, from += width, to += rowBytes) {
    for (let at: u32 = 0, place = to; at < width; at += 16, place += bits * 2) {
      const isInRow = i8x16.lt_s(
        i64x2(0x0706050403020100, 0x0f0e0d0c0b0a0908),
        i8x16.splat(<i8>min<u32>(width - at, 16)),
      );
      let packed = v128.and(v128.load(from + at), isInRow);
      for (let filled = bits; filled < 8; filled *= 2) {
        const pairs = v128.and(v128.or(i16x8.shl(packed, filled), i16x8.shr_u(packed, 8)), i16x8.splat(0xff));
        packed = i8x16.narrow_i16x8_u(pairs, pairs);
      }
      v128.store64_lane(place, packed, 0);
    }
  }
}
