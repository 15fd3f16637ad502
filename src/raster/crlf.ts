// A raw file that was written in Windows text mode has a CR before every LF, in the header and in the raster. The
// input's length tells which CRs to drop: docs/formats.md has the rule.

import { CR, type Cursor, LF, remaining, type Units } from '../cursor.js';
import { fault, RECOVER, REPAIR } from '../faults.js';
import { rasterBytes } from '../header/magic.js';
import type { Remedy } from '../types.js';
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

/** What the input holds after the header. */
export interface Remainder {
  /** How much longer it is than the header says. */
  surplus: number;
  /** What `countPairs` gives for it. */
  pairs: number | undefined;
  endsInCrLf: boolean;
}

/** Decides which CRs to drop, and moves past the header's LF if it is no sample. False if no reading fits the length. */
export function chooseReading(raster: Raster, cursor: Cursor, { surplus, pairs, endsInCrLf }: Remainder): boolean {
  const { header, report, start } = raster;
  const rest = headerRest(raster);
  const added = surplus - rest;
  // A closing CR LF adds two bytes, and counts as one pair.
  const addsPairs = pairs !== undefined && pairs > 0 && (added === pairs || (endsInCrLf && added === pairs + 1));
  const addsNone = added === 0 || (endsInCrLf && added === 2);
  if (!addsPairs && !addsNone) return false;
  report.warn('CRLF', fault(`${TEXT_MODE}, which is undone`, 'save it in binary'), start - 1);
  raster.isExpanded = addsPairs;
  cursor.at += rest;
  raster.start += rest;
  header.headerLength += rest;
  return true;
}

/** Settles CR LF before a raw raster, where all that is left of the input is at the cursor. False if nothing fits. */
export function settleLineEnds(raster: Raster, cursor: Cursor): boolean {
  const { bytes } = cursor;
  const surplus = remaining(cursor) - rasterBytes(raster.header);
  if (!raster.endsInCr || surplus === 0 || !followsCrLf(raster, cursor)) return true;
  const pairs = countPairs(bytes, cursor.at + headerRest(raster));
  return chooseReading(raster, cursor, { surplus, pairs, endsInCrLf: bytes.at(-2) === CR && bytes.at(-1) === LF });
}

/** For CR LF that nothing has settled. Any sample may then be out of place. */
export function reportTextMode(
  raster: Raster,
  why: string = 'the length fits no way to undo that',
  remedies: Remedy[] = [REPAIR, RECOVER],
): void {
  if (!raster.usesCrAlone) raster.report.damage('CRLF', `${TEXT_MODE}, and ${why}`, raster.start - 1, remedies);
}
