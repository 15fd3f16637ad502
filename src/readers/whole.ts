import { positionOf, QUOTED, remaining, textAt } from '../cursor.js';
import { reportTrailer, reportTrailingData } from '../decode/trailer.js';
import { PnmError } from '../errors.js';
import { rasterBytes } from '../header/format.js';
import { magicAt } from '../header/signatures.js';
import type { Settings } from '../options.js';
import { type Frame, reportTruncated } from '../raster/raster.js';
import type { Inbox, Steps } from '../streams/inbox.js';
import type { Image } from '../types.js';
import { Session } from './session.js';
import { lookAhead } from './steps.js';

/** Drops input until `end`, or until there is no more. */
export function* discard(inbox: Inbox, end: number): Steps<void> {
  if (inbox.length !== undefined) return inbox.seek(Math.min(end, inbox.length));
  do inbox.at = inbox.bytes.length;
  while (positionOf(inbox) < end && (yield* inbox.fill(Infinity)));
}

/** Gives the warnings that `decode` gives, which quote and count what follows the image. An error does not wait for that. */
export function* reportRest(inbox: Inbox, frame: Frame): Steps<void> {
  if (frame.requote) yield* inbox.peek(QUOTED);
  frame.requote?.(inbox);
  yield* lookAhead(inbox);
  if (!remaining(inbox) || magicAt(inbox.bytes, inbox.at)) return reportTrailer(inbox, frame);
  const isStrict = frame.report.mode === 'strict';
  if (!isStrict) yield* inbox.peek(QUOTED);
  const [text, position] = [textAt(inbox), positionOf(inbox)];
  if (!isStrict) yield* discard(inbox, Infinity);
  reportTrailingData(frame, text, position, isStrict ? inbox.length : positionOf(inbox));
}

/** Lends a session that has read the first header. `use` reads that image, and then what follows it is reported. */
export function* withFirstImage<Result>(
  inbox: Inbox,
  settings: Settings,
  use: (session: Session) => Steps<Result>,
): Steps<Result> {
  const session = new Session(inbox, settings);
  yield* session.readHeader();
  const frame = session.frame as Frame;
  let result: Result;
  try {
    result = yield* use(session);
  } catch (error) {
    // `decode` tells a short input from its length, before it meets anything odd among the samples.
    if (error instanceof PnmError && (error.code === 'BAD_SAMPLE' || error.code === 'NONSTANDARD')) {
      const end = frame.start + rasterBytes(frame.header);
      yield* discard(inbox, end);
      if (positionOf(inbox) < end) reportTruncated(frame, positionOf(inbox));
    }
    throw error;
  }
  yield* reportRest(inbox, frame);
  return result;
}

/** What `decode` would give for all of a source's bytes, without holding them all. */
export function decodeWhole(inbox: Inbox, settings: Settings): Steps<Image> {
  return withFirstImage(inbox, settings, (session) => session.readImage() as Steps<Image>);
}
