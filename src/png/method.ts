import { joined } from '../arrays.js';
import { isTurnDue, takeTurn } from '../streams/turns.js';
import { NO_FILTER, PAETH_FILTER, UP_FILTER } from '../wasm/constants.js';
import { type Deflater, type Method, SMALL_BYTES } from './deflate.js';
import type { Scanlines } from './scanlines.js';

const BANDS = 4;
const BAND_BYTES = 0x1000;
/** Rows that shrink less than this are mostly noise, as in a photograph. */
const NOISY_SHARE = 0.2;
/** On those, looking only for runs may cost this much in size. */
const RUNS_MARGIN = 1.02;
const SMOOTH_SHARE = 0.36;
/** Filtering makes a photograph smaller by more than this, even beside a full search of its unfiltered rows. */
const LEAST_FILTER_GAIN = 1.2;
/** Up to this size, trying each method takes longer than finding the runs in all rows. */
const THUMBNAIL_BYTES = 0x40000;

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

/** If a band is like a photograph, it decides between `runs` and a search. `place` is from 0 at the top to 1 at the bottom. */
async function chooseByBand(
  lines: Scanlines,
  place: number,
  runs: Method,
  deflater: Deflater,
): Promise<Method | undefined> {
  const shareOf = async (method: Method, bytes: number): Promise<number> => {
    const rows = Math.min(lines.count, Math.ceil(bytes / lines.rowBytes));
    const band = lines.filtered(method.filter, Math.floor((lines.count - rows) * place), rows);
    return (await deflater.measure(band, method)) / band.length;
  };
  const runsShare = await shareOf(runs, BAND_BYTES);
  if (runsShare <= NOISY_SHARE) return undefined;
  // What is repeated in a drawing may lie many rows apart.
  const unfilteredShare = await shareOf({ filter: NO_FILTER, isQuick: true }, BAND_BYTES * 2);
  if (unfilteredShare < runsShare * LEAST_FILTER_GAIN) return undefined;
  // A quick search falls far short of a full one only on smooth rows.
  const isQuick = runsShare > SMOOTH_SHARE;
  const paethShare = await shareOf({ filter: PAETH_FILTER, isQuick }, BAND_BYTES);
  if (runsShare <= paethShare) return runs;
  const upShare = await shareOf({ filter: UP_FILTER, isQuick }, BAND_BYTES);
  return { filter: upShare < paethShare ? UP_FILTER : PAETH_FILTER };
}

/** For a small image the sample is nearly all of it, and trying each method on that takes longer than the rest of the work. */
async function chooseForPhotograph(lines: Scanlines, deflater: Deflater): Promise<Method | undefined> {
  const runs = deflater.methods.find(({ isRunsOnly }) => isRunsOnly);
  const bytes = lines.count * lines.rowBytes;
  if (!runs || bytes > THUMBNAIL_BYTES) return undefined;
  if (bytes <= SMALL_BYTES) return chooseByBand(lines, 0.5, runs, deflater);
  // One band says too little of so many rows.
  for (const place of [0.25, 0.75]) {
    if ((await chooseByBand(lines, place, runs, deflater)) !== runs) return undefined;
  }
  return runs;
}

/** No one method suits both photographs and text, so each is tried on a sample of the chunk. */
export async function chooseMethod(lines: Scanlines, deflater: Deflater): Promise<Method> {
  const chosen = await chooseForPhotograph(lines, deflater);
  if (chosen) return chosen;
  let best = deflater.methods[0];
  let least = Infinity;
  for (const method of deflater.methods) {
    if (isTurnDue()) await takeTurn();
    const sample = sampleOf(lines, method.filter);
    const length = await deflater.measure(sample, method);
    // A sample is too small to show how much a search gains on text, so there only a search will do.
    const isBetter = method.isRunsOnly
      ? least > sample.length * NOISY_SHARE && length <= least * RUNS_MARGIN
      : length < least;
    if (isBetter) {
      best = method;
      least = length;
    }
  }
  return best;
}
