// What follows an image: whitespace, another image, or data that must not pass in silence.

import { type Cursor, positionOf, skipBlanks, textAt } from '../cursor.js';
import { showText } from '../errors.js';
import { fault, REPAIR } from '../faults.js';
import { describeSize } from '../header/magic.js';
import { magicAt } from '../header/signatures.js';
import type { Raster } from '../raster/raster.js';

/** `end` is the length of the whole input, where that is known. */
export function reportTrailingData({ header, report }: Raster, text: string, position: number, end?: number): void {
  const count = end === undefined ? 'Data is' : `${report.locate(end) - report.locate(position)} bytes are`;
  const problem = `${count} left over after ${describeSize(header)}, beginning with ${showText(text)}`;
  report.warn('TRAILING_DATA', fault(problem, REPAIR), position);
}

/** After an image: passes whitespace, and is true if another image begins. Anything else is reported, not consumed. */
export function nextImageFollows(cursor: Cursor, raster: Raster, end: number | undefined): boolean {
  if (!skipBlanks(cursor)) return false;
  if (magicAt(cursor.bytes, cursor.at)) return true;
  reportTrailingData(raster, textAt(cursor), positionOf(cursor), end);
  return false;
}

/** For calls that give one image only, and have all of their input or enough of it to see another image begin. */
export function reportTrailer(cursor: Cursor, raster: Raster): void {
  if (nextImageFollows(cursor, raster, cursor.base + cursor.bytes.length)) {
    raster.report.warn('MORE_IMAGES', fault('Another image follows', { action: 'decode all' }), positionOf(cursor));
  }
}
