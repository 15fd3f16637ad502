// BYTE_ORDER: 16-bit samples with the low byte first.
import type { Header } from '../../types.js';
import { type Finding, found } from '../findings.js';

const REMEDY = 'write the high byte first';
/** Enough pairs of neighbours to judge by, spread over the image. */
const MOST_PAIRS = 100000;

export function swapped(offset: number, maxval: number): Finding {
  return found(
    'BYTE_ORDER',
    offset,
    `The samples stay within maxval ${maxval} only when read little-endian; ${REMEDY}`,
  );
}

/** With maxval 65535 either order is valid, so smoothness is the only sign. */
export function seemsSwapped({ width, channels }: Header, raster: Uint8Array, offset: number): Finding | undefined {
  const view = new DataView(raster.buffer, raster.byteOffset, raster.length);
  const [pixelBytes, rowBytes] = [channels * 2, width * channels * 2];
  // An odd number of samples, so that it visits every channel and column.
  const step = (Math.floor(raster.length / MOST_PAIRS) | 1) * 2;
  let [stored, other, pairs, varies] = [0, 0, 0, false];
  for (let at = 0; at < raster.length; at += step) {
    // Eight bits that were shifted up leave a low byte of all zeros or all ones, and are smoother swapped, but sound.
    varies ||= raster[at + 1] !== 0 && raster[at + 1] !== 255;
    for (const distance of [at % rowBytes >= pixelBytes ? pixelBytes : Infinity, rowBytes]) {
      if (distance > at) continue;
      stored += Math.abs(view.getUint16(at) - view.getUint16(at - distance));
      other += Math.abs(view.getUint16(at, true) - view.getUint16(at - distance, true));
      pairs++;
    }
  }
  if (!varies || pairs < 12 || other * (pairs < 200 ? 16 : 4) >= stored) return undefined;
  const message = `The picture is far smoother when read little-endian; decode it with byteOrder 'little', or ${REMEDY}`;
  return found('BYTE_ORDER', offset, message, false);
}
