import { joined } from '../arrays.js';
import { isTurnDue, takeTurn } from '../streams/turns.js';
import type { Deflater, Method } from './deflate.js';
import type { Scanlines } from './scanlines.js';

const BANDS = 4;
const BAND_BYTES = 0x1000;
/** Rows that shrink less than this are mostly noise, as in a photograph. */
const NOISY_SHARE = 0.2;
/** On those, looking only for runs may cost this much in size. */
const RUNS_ALLOWANCE = 1.02;

/** A few bands from across the chunk: the middle of a row where rows are long. */
function sampleOf(lines: Scanlines, filter: number): Uint8Array {
  const { count, rowBytes } = lines;
  const rows = Math.ceil(Math.min(BAND_BYTES / rowBytes, count / BANDS));
  const bands: Uint8Array[] = [];
  for (
    let first = Math.floor((count / BANDS - rows + 1) / 2);
    first + rows <= count;
    first += Math.ceil(count / BANDS)
  ) {
    const band = lines.filtered(filter, first, rows);
    const start = Math.max(0, (band.length - BAND_BYTES) >> 1);
    bands.push(band.slice(start, start + BAND_BYTES));
  }
  return joined(bands);
}

/** No one method suits both photographs and text, so each is tried on a sample of the chunk. */
export async function chooseMethod(lines: Scanlines, deflater: Deflater): Promise<Method> {
  let best = deflater.methods[0];
  let least = Infinity;
  for (const method of deflater.methods) {
    if (isTurnDue()) await takeTurn();
    const sample = sampleOf(lines, method.filter);
    const length = await deflater.measure(sample, method);
    // A sample is too small to show how much a search gains on text, so there only a search will do.
    const isBetter = method.isRunsOnly
      ? least > sample.length * NOISY_SHARE && length <= least * RUNS_ALLOWANCE
      : length < least;
    if (isBetter) {
      best = method;
      least = length;
    }
  }
  return best;
}
