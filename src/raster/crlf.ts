import { CR, type Cursor, LF, remaining, type Units } from '../cursor.js';
import { rasterBytes } from '../header/magic.js';
import type { Raster } from './raster.js';

export const TEXT_MODE = 'The header ends in CR LF (Windows text mode)';

/** For a header that ends in CR: true if that is half of a CR LF. PAM has taken the LF already. */
export function followsCrLf({ header }: Raster, cursor: Cursor): boolean {
  return header.magic === 'P7' || cursor.bytes[cursor.at] === LF;
}

/** How many bytes of the header's CR LF stand before the raster still. */
export function headerRest({ header }: Raster): number {
  return header.magic === 'P7' ? 0 : 1;
}

/** How many LFs there are from `at` on, or NaN if one of them follows no CR. `previous` is the byte before `at`. */
export function countPairs(bytes: Units, at: number, previous: number): number {
  let pairs = 0;
  for (let index = bytes.indexOf(LF, at); index >= 0; index = bytes.indexOf(LF, index + 1)) {
    if ((index > at ? bytes[index - 1] : previous) !== CR) return Number.NaN;
    pairs++;
  }
  return pairs;
}

/**
 * Takes the reading that fits the input's length, given how far that is past the format's reading and how many CR LF
 * pairs the raster holds. Moves past the header's LF if it is no sample.
 */
export function chooseReading(raster: Raster, cursor: Cursor, surplus: number, pairs: number): void {
  const { header, report, start } = raster;
  const rest = headerRest(raster);
  raster.isExpanded = surplus > rest && surplus === rest + pairs;
  const fits = raster.isExpanded || surplus === rest;
  const outcome = fits ? 'can be repaired' : 'samples may be wrong';
  report.warn('CRLF', `${TEXT_MODE}, and ${outcome}; save it in binary`, start - 1);
  if (!fits) return;
  cursor.at += rest;
  raster.start += rest;
  header.headerLength += rest;
}

/** Settles CR LF before a raw raster, where all that is left of the input is at the cursor. */
export function settleLineEnds(raster: Raster, cursor: Cursor): void {
  const surplus = remaining(cursor) - rasterBytes(raster.header);
  if (!raster.endsInCr || !surplus || !followsCrLf(raster, cursor)) return;
  chooseReading(raster, cursor, surplus, countPairs(cursor.bytes, cursor.at + headerRest(raster), 0));
}
