import { positionOf, remaining, skipBlanks, textAt } from '../cursor.js';
import { rasterBytes } from '../header/format.js';
import type { HeaderScanner } from '../header/scanner.js';
import { isLetterP } from '../header/signatures.js';
import { type Frame, type Raster, reportTruncated } from '../raster/raster.js';
import type { Inbox, Steps } from '../streams/inbox.js';

/** An output larger than this is allocated only once a sixteenth of its input has really come. */
const TRUSTED_BYTES = 0x1000000;

/** False if the input ends first. */
export function* scanHeader(inbox: Inbox, scanner: HeaderScanner): Steps<boolean> {
  while (!scanner.scan(inbox)) {
    if (!(yield* inbox.fill(scanner.need()))) return false;
  }
  return true;
}

/** After an image: passes whitespace, and gets just enough of what follows to tell a magic number. */
export function* lookAhead(inbox: Inbox): Steps<void> {
  while (!skipBlanks(inbox)) {
    if (!(yield* inbox.fill(1))) return;
  }
  if (!isLetterP(inbox.bytes[inbox.at])) return;
  yield* inbox.peek(2);
  if (/^.h/i.test(textAt(inbox))) yield* inbox.peek(3);
}

/** Comes before the output for some rows is allocated: a header's word alone does not get a large one. */
export function* awaitEvidence(inbox: Inbox, frame: Frame, rows: number, outputBytes: number): Steps<void> {
  // A reader meets faults in the order of the bytes. Other calls tell a short input first, where that costs nothing.
  if (outputBytes <= TRUSTED_BYTES && (inbox.exact || inbox.length === undefined)) return;
  const inputBytes = rasterBytes(frame.header, rows);
  if (inbox.length === undefined) yield* inbox.peek(Math.ceil(Math.min(inputBytes, outputBytes) / 16));
  const end = inbox.length ?? (inbox.ended ? positionOf(inbox) + remaining(inbox) : Infinity);
  if (end - positionOf(inbox) < inputBytes && frame.report.mode !== 'recover') reportTruncated(frame, end);
}

/** Feeds some rows until they are whole, never asking for more than they are sure to need. */
export function* pump(inbox: Inbox, raster: Raster): Steps<void> {
  inbox.isMidway = true;
  while (raster.need()) {
    if (remaining(inbox) || (yield* inbox.fill(raster.place?.() ?? raster.need()))) raster.feed(inbox);
    else raster.end(inbox);
  }
  inbox.isMidway = false;
}
