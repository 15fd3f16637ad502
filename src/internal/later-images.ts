// Ghostscript may print a line between two pages. A reader takes that for the end, so the command looks further.

import { positionOf } from '../cursor.js';
import { PnmError } from '../errors.js';
import { fault, REPAIR } from '../faults.js';
import { magicAt } from '../header/signatures.js';
import type { Settings } from '../options.js';
import { readHeader } from '../readers/between-images.js';
import type { RowReader } from '../readers/row-reader.js';
import type { InputBuffer, Routine } from '../streams/input-buffer.js';

const LETTER_P = 0x50;
/** A stream may never end, so only this much of it is searched. */
const MOST_SEARCHED_BYTES = 0x800000;

/** Consumes at least one byte. */
function* isWholeImage(input: InputBuffer, settings: Settings): Routine<boolean> {
  const start = positionOf(input);
  yield* input.peek(3);
  try {
    if (magicAt(input.bytes, input.at)) {
      const reader = yield* readHeader(input, { ...settings, mode: 'default' });
      yield* reader.skipRest();
      return true;
    }
  } catch (error) {
    if (!(error instanceof PnmError)) throw error;
  }
  if (positionOf(input) === start) input.at++;
  return false;
}

/** After the last image that could be read: throws if a whole image lies beyond what follows it. */
export function* refuseLaterImages({ input, raster }: RowReader, settings: Settings): Routine<void> {
  const start = positionOf(input);
  const end = input.length ?? start + MOST_SEARCHED_BYTES;
  let isFound = false;
  while (!isFound && positionOf(input) < end && (yield* input.fill(Infinity))) {
    const at = input.bytes.indexOf(LETTER_P, input.at);
    input.at = at < 0 ? input.bytes.length : at;
    if (at >= 0) isFound = yield* isWholeImage(input, settings);
  }
  // Warnings about the packing go to the latest image, which must not be one that was only tried.
  input.onRaster?.(raster);
  if (!isFound) return;
  const problem = 'More images follow these bytes, and are not read';
  const remedy = 'print messages to standard error, as Ghostscript does with -sstdout=%stderr';
  raster.report.fail('TRAILING_DATA', fault(problem, remedy, REPAIR), start);
}
