import type { Cursor } from '../cursor.js';
import { type Locate, Report } from '../errors.js';
import type { Mode } from '../types.js';

const doubled: Locate = (position) => position * 2;

/** The report for the image at the cursor. At the start of UTF-16 input, this warns and passes the mark. */
export function openReport(cursor: Cursor, mode: Mode): Report {
  if (cursor.bytes.BYTES_PER_ELEMENT === 1) return new Report(mode);
  const report = new Report(mode, doubled);
  if (!cursor.base && !cursor.at) {
    report.warn('TEXT_ENCODING', "The input is UTF-16 (PowerShell's >); save it as ASCII", 0);
    if (cursor.bytes[0] === 0xfeff) cursor.at++;
  }
  return report;
}
