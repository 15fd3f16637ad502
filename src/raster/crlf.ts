// A raw file that was written in Windows text mode has a CR before every LF, in the header and in the raster. The
// input's length tells which CRs to drop: docs/formats.md has the rule.

import { CR, type Cursor, LF, remaining, type Units } from '../cursor.js';
import { fault } from '../faults.js';
import { rasterBytes } from '../header/magic.js';
import type { Raster } from './raster.js';

export const TEXT_MODE = 'The header ends in CR LF (Windows text mode)';

/** For a header that ends in CR: true if that is half of a CR LF. PAM has taken the LF already. */
export function followsCrLf({ header }: Raster, cursor: Cursor): boolean {
  return header.magic === 'P7' || cursor.bytes[cursor.at] === LF;
}

/** How many bytes of the header's CR LF the scanner has left unread. */
export function headerRest({ header }: Raster): number {
  return header.magic === 'P7' ? 0 : 1;
}

/** The number of CR LF pairs from `at` on, or undefined if an LF follows no CR. `previous` is the byte before `at`. */
export function countPairs(bytes: Units, at: number, previous?: number): number | undefined {
  let pairs = 0;
  for (let index = bytes.indexOf(LF, at); index >= 0; index = bytes.indexOf(LF, index + 1)) {
    if ((index > at ? bytes[index - 1] : previous) !== CR) return undefined;
    pairs++;
  }
  return pairs;
}

/**
 * Decides which CRs to drop. `surplus` is how much longer the input is than the header says, and `pairs` is what
 * `countPairs` gives for the raster. Moves past the header's LF if it is no sample.
 */
export function chooseReading(raster: Raster, cursor: Cursor, surplus: number, pairs: number | undefined): void {
  const { header, report, start } = raster;
  const rest = headerRest(raster);
  raster.isExpanded = surplus > rest && surplus - rest === pairs;
  const fits = raster.isExpanded || surplus === rest;
  const outcome = fits ? 'can be repaired' : 'samples may be wrong';
  report.warn('CRLF', fault(`${TEXT_MODE}, and ${outcome}`, 'save it in binary'), start - 1);
  if (!fits) return;
  cursor.at += rest;
  raster.start += rest;
  header.headerLength += rest;
}

/** Settles CR LF before a raw raster, where all that is left of the input is at the cursor. */
export function settleLineEnds(raster: Raster, cursor: Cursor): void {
  const surplus = remaining(cursor) - rasterBytes(raster.header);
  if (!raster.endsInCr || surplus === 0 || !followsCrLf(raster, cursor)) return;
  chooseReading(raster, cursor, surplus, countPairs(cursor.bytes, cursor.at + headerRest(raster)));
}
