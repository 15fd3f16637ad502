// A raw file that was written in Windows text mode has a CR before every LF, in the header and in the raster. The
// input's length tells which CRs to drop: docs/formats.md has the rule.

import { CR, type Cursor, LF, rawBytesOf, remaining } from '../cursor.js';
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

/** Makes a search for the next LF. It looks at four bytes a step, which is several times as fast as `indexOf`. */
function lineFeedsIn(bytes: Uint8Array): (from: number) => number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const { length } = bytes;
  return (at) => {
    for (; at + 4 <= length; at += 4) {
      // An LF becomes a zero byte, and only that borrows when 1 is taken from each byte.
      const word = view.getInt32(at, true) ^ 0x0a0a0a0a;
      if ((word - 0x01010101) & ~word & 0x80808080) break;
    }
    while (at < length && bytes[at] !== LF) at++;
    return at;
  };
}

/** The number of CR LF pairs from `at` on, or undefined if an LF follows no CR. `previous` is the byte before `at`. */
export function countPairs(bytes: Uint8Array, at: number, previous?: number): number | undefined {
  const nextLineFeed = lineFeedsIn(bytes);
  let pairs = 0;
  for (let index = nextLineFeed(at); index < bytes.length; index = nextLineFeed(index + 1)) {
    if ((index > at ? bytes[index - 1] : previous) !== CR) return undefined;
    pairs++;
  }
  return pairs;
}

/** Takes the CR out of each CR LF, in place, and gives what is left. `onPair` is told where each such LF now stands. */
export function dropAddedCrs(bytes: Uint8Array, onPair?: (index: number) => void): Uint8Array {
  const nextLineFeed = lineFeedsIn(bytes);
  let length = 0;
  let from = 0;
  for (let index = nextLineFeed(1); index < bytes.length; index = nextLineFeed(index + 1)) {
    if (bytes[index - 1] !== CR) continue;
    bytes.copyWithin(length, from, index - 1);
    length += index - 1 - from;
    from = index;
    onPair?.(length);
  }
  bytes.copyWithin(length, from);
  return bytes.subarray(0, length + bytes.length - from);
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
  const pairs = countPairs(rawBytesOf(cursor), cursor.at + headerRest(raster));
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
