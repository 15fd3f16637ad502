import { positionOf } from '../cursor.js';
import { decodeFrame } from '../decode/decode.js';
import { followsCrLf, warnUnsettled } from '../decode/line-ends.js';
import { startScanner, toFrame } from '../decode/open.js';
import { reportTrailer } from '../decode/trailer.js';
import { PnmError } from '../errors.js';
import { isFloat, rasterBytes } from '../header/format.js';
import { utf16HighByte } from '../header/signatures.js';
import type { Settings } from '../options.js';
import { type Frame, planFrame, reportTruncated, toImage } from '../raster/raster.js';
import { startRows } from '../raster/rows.js';
import type { Image } from '../types.js';
import type { Inbox, Steps } from './inbox.js';
import { allocateOnEvidence, checkOutput, lookAhead, pump, scanHeader } from './steps.js';

/** Drops input until `end`, or until there is no more. */
export function* discard(inbox: Inbox, end: number): Steps<void> {
  do inbox.at = inbox.bytes.length;
  while (positionOf(inbox) < end && (yield* inbox.fill(Infinity)));
}

/** What `decode` would give for all of a source's bytes, without holding them all. */
export function* decodeWhole(inbox: Inbox, settings: Settings): Steps<Image> {
  yield* inbox.peek(2);
  const high = utf16HighByte(inbox.bytes[0], inbox.bytes[1]);
  if (high !== undefined) inbox.readAsUtf16(high);
  const scanner = startScanner(inbox, settings);
  if (!(yield* scanHeader(inbox, scanner))) scanner.truncated(inbox);
  const frame = toFrame(scanner, inbox);
  const image = yield* decodeRaster(inbox, frame, settings);
  yield* lookAhead(inbox);
  reportTrailer(inbox, frame.report);
  return image;
}

function* decodeRaster(inbox: Inbox, frame: Frame, settings: Settings): Steps<Image> {
  const { header } = frame;
  const { height } = header;
  const length = rasterBytes(header);
  const plan = planFrame(frame, settings);
  const claimed = checkOutput(inbox, frame, plan, height, settings);

  if (frame.endsInCr && (yield* inbox.fill(1)) && followsCrLf(frame, inbox)) {
    // Text mode at most doubles a raster, so no repair fits an input that goes on past that.
    yield* inbox.peek(length * 2 + 2);
    if (!inbox.ended) warnUnsettled(frame);
  }
  if (inbox.ended) return decodeFrame(frame, inbox, { ...settings, copy: true });

  const data = claimed ?? (yield* allocateOnEvidence(inbox, frame, plan, height));
  const output = { plan, data, bottomUp: isFloat(header.magic), isZeroed: !claimed };
  try {
    yield* pump(inbox, startRows(frame, { first: 0, count: height, output }));
  } catch (error) {
    // `decode` tells a short input from its length, before it meets any bad sample.
    if (error instanceof PnmError && settings.mode !== 'recover') {
      yield* discard(inbox, frame.start + length);
      if (positionOf(inbox) < frame.start + length) reportTruncated(frame, positionOf(inbox));
    }
    throw error;
  }
  return toImage(frame, plan, data, inbox);
}
