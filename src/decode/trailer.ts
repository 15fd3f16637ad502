import { type Cursor, positionOf, skipBlanks } from '../cursor.js';
import { type Report, showByte } from '../errors.js';
import { magicOf } from '../header/signatures.js';

/** After an image: passes whitespace, and is true if another image begins. Anything else is reported, not consumed. */
export function nextImageFollows(cursor: Cursor, report: Report): boolean {
  if (!skipBlanks(cursor)) return false;
  const { bytes, at } = cursor;
  if (magicOf(bytes[at], bytes[at + 1])) return true;
  const message = `Data follows the image, beginning with ${showByte(bytes[at])}; the header may be wrong`;
  report.warn('TRAILING_DATA', message, positionOf(cursor));
  return false;
}

/** For calls that give one image only. */
export function reportTrailer(cursor: Cursor, report: Report): void {
  if (nextImageFollows(cursor, report)) {
    report.warn('MORE_IMAGES', 'Another image follows; use decodeAll', positionOf(cursor));
  }
}
