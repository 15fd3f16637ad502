import { positionOf, remaining } from '../cursor.js';
import { chooseReading, countPairs, followsCrLf, headerRest, TEXT_MODE } from '../decode/line-ends.js';
import { rasterBytes } from '../header/format.js';
import type { Frame } from '../raster/raster.js';
import type { Inbox, Steps } from '../streams/inbox.js';

/** No more than any read of a stream holds. */
const FREE_BYTES = 0x10000;

/** Holds a source that cannot be read twice, and gives its length: Infinity if that is too much for any repair. */
function* hold(inbox: Inbox, frame: Frame, maxBytes: number, outputBytes: number): Steps<number> {
  // Text mode at most doubles a raster.
  const enough = rasterBytes(frame.header) * 2 + 2;
  const room = Math.max(maxBytes - outputBytes, FREE_BYTES);
  yield* inbox.peek(Math.min(enough, room + 1));
  if (remaining(inbox) > room && room < enough) {
    const message = `${TEXT_MODE}. To repair that, a stream must be held beside the output, which takes more than maxBytes (${maxBytes}); raise it, or read from a file`;
    frame.report.fail('LIMIT_EXCEEDED', message, frame.start - 1);
  }
  return inbox.ended ? positionOf(inbox) + remaining(inbox) : Infinity;
}

/** Counts the raster's CR LF pairs to the end of the input, and comes back. */
function* countAhead(inbox: Inbox, frame: Frame): Steps<number> {
  let pairs = 0;
  inbox.at += headerRest(frame);
  for (let previous = 0; pairs >= 0 && (yield* inbox.fill(Infinity)); inbox.at = inbox.bytes.length) {
    pairs += countPairs(inbox.bytes, inbox.at, previous);
    previous = inbox.bytes[inbox.bytes.length - 1];
  }
  inbox.seek(frame.start);
  return pairs;
}

/** Deals with a header that ended in CR, once, before the first byte of its raster is consumed. */
export function* checkLineEnds(inbox: Inbox, frame: Frame, maxBytes: number, outputBytes: number): Steps<void> {
  if (!frame.endsInCr) return;
  frame.endsInCr = false;
  if (headerRest(frame)) yield* inbox.fill(1);
  if (!followsCrLf(frame, inbox)) return;
  if (inbox.exact) {
    const message = `${TEXT_MODE}, so samples may be wrong. A reader cannot look ahead to repair that; decode and decodeFrom can`;
    return frame.report.warn('CRLF', message, frame.start - 1);
  }
  const expected = rasterBytes(frame.header);
  const surplus = (inbox.length ?? (yield* hold(inbox, frame, maxBytes, outputBytes))) - frame.start - expected;
  if (!surplus) return;
  const mayBeExpanded = surplus > headerRest(frame) && surplus <= expected + 1;
  const pairs = mayBeExpanded ? yield* countAhead(inbox, frame) : 0;
  yield* inbox.fill(1);
  chooseReading(frame, inbox, surplus, pairs);
}
