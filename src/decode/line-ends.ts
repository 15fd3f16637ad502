import { CR, type Cursor, LF, positionOf, remaining } from '../cursor.js';
import { rasterBytes } from '../header/format.js';
import type { Frame } from '../raster/raster.js';

export const TEXT_MODE = 'The header ends in CR LF (Windows text mode)';

/** For a header that ends in CR: true if that is half of a CR LF. PAM has taken the LF already. */
export function followsCrLf({ header }: Frame, cursor: Cursor): boolean {
  return header.magic === 'P7' || cursor.bytes[cursor.at] === LF;
}

export function warnUnsettled({ report, start }: Frame): void {
  report.warn('CRLF', `${TEXT_MODE}, and samples may be wrong; save it in binary`, start - 1);
}

/** How many LFs there are from `at` on, or -1 if one of them follows no CR. */
function countPairs(bytes: Uint8Array, at: number): number {
  let pairs = 0;
  for (let index = at; index < bytes.length; index++) {
    if (bytes[index] !== LF) continue;
    if (index === at || bytes[index - 1] !== CR) return -1;
    pairs++;
  }
  return pairs;
}

/**
 * Settles CR LF before a raw raster by the length of the input, all of which is at the cursor.
 * Moves past the header's LF if it is no sample, and is true if the raster's LFs were expanded too.
 */
export function settleLineEnds(frame: Frame, cursor: Cursor): boolean {
  const { header, report, start } = frame;
  const skip = +(header.magic !== 'P7');
  const surplus = remaining(cursor) - rasterBytes(header);
  if (!surplus || !followsCrLf(frame, cursor)) return false;
  const expanded = surplus > skip && countPairs(cursor.bytes as Uint8Array, cursor.at + skip) === surplus - skip;
  if (!expanded && surplus !== skip) {
    warnUnsettled(frame);
    return false;
  }
  report.warn('CRLF', `${TEXT_MODE}, and can be repaired; save it in binary`, start - 1);
  cursor.at += skip;
  frame.start += skip;
  header.headerLength += skip;
  return expanded;
}

/** Turns each CR LF back into LF, in a copy, and makes the report's offsets point into the original. */
export function collapsePairs({ header, report }: Frame, cursor: Cursor): void {
  const { bytes, at, base } = cursor;
  const start = positionOf(cursor);
  const repaired = new Uint8Array(rasterBytes(header));
  const collapse = (count: number): number => {
    let from = at;
    for (let to = 0; to < count; to++) {
      if (bytes[from] === CR && bytes[from + 1] === LF) from++;
      repaired[to] = bytes[from++];
    }
    return base + from;
  };
  const end = collapse(repaired.length);
  report.locate = (position) => (position - start < repaired.length ? collapse(position - start) : end);
  Object.assign(cursor, { bytes: repaired, at: 0, base: start });
}
