// What follows an image: whitespace, another image, or data that must not pass in silence. docs/formats.md has the rule.

import type { Cursor } from '../cursor.js';
import { COMMA, CR, HASH, isBlank, isDigit, LF, positionOf, QUOTED, remaining, textAt } from '../cursor.js';
import { PnmError, Report, showText } from '../errors.js';
import { fault, RECOVER, REPAIR } from '../faults.js';
import { describeSize, isPlain } from '../header/magic.js';
import { HeaderScanner } from '../header/scanner.js';
import { isLetterP, magicAt, UPPER_P } from '../header/signatures.js';
import type { Raster } from '../raster/raster.js';
import type { InputBuffer, Routine } from '../streams/input-buffer.js';
import type { Remedy } from '../types.js';

/** A cursor that holds the whole input needs none of these, which keeps them out of a bundle of `decode`. */
type Input = Cursor & Partial<Pick<InputBuffer, 'peekAndPause' | 'exact' | 'length'>>;

/**
 * Which images the caller wants. One that wants 'all' may be on a live pipe, and so is not kept waiting for the count of
 * bytes.
 */
export type Wanted = 'first' | 'all';

/** A stream may never end, so only so much of what is left is counted. */
const MOST_COUNTED = 0x1000000;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?([\t-\r ,#]|$)/i;

/** Gathers so many bytes, or all that there are. False if there is none. */
function* gather(input: Input, count: number): Routine<boolean> {
  if (input.peekAndPause) yield* input.peekAndPause(count);
  return remaining(input) > 0;
}

/** Consumes bytes for as long as they pass the test, and gives the last of them. */
function* skipWhile(input: Input, test: (byte: number) => boolean): Routine<number | undefined> {
  let last: number | undefined;
  while (yield* gather(input, 1)) {
    const { bytes } = input;
    for (; input.at < bytes.length; input.at++) {
      if (!test(bytes[input.at])) return last;
      last = bytes[input.at];
    }
  }
  return last;
}

/** Samples that are left over can spell a magic number by chance, so what follows it must fit too. */
function* beginsImage(input: Input): Routine<boolean> {
  if (!isLetterP(input.bytes[input.at])) return false;
  yield* gather(input, 2);
  if (!/^p[1-7fh]/i.test(textAt(input))) return false;
  yield* gather(input, 3);
  return magicAt(input.bytes, input.at) !== undefined && /^(..([\t\v\f #]|$)|PF4)/.test(textAt(input));
}

/** After a plain raster: true if a number follows, perhaps after commas and comments, as a sample would. */
function* findsNumber(input: Input): Routine<boolean> {
  for (;;) {
    yield* skipWhile(input, (byte) => isBlank(byte) || byte === COMMA);
    if (input.bytes[input.at] !== HASH) break;
    yield* skipWhile(input, (byte) => byte !== LF && byte !== CR);
  }
  if (isDigit(input.bytes[input.at]) || /^[-+.]/.test(textAt(input))) yield* gather(input, QUOTED);
  return NUMBER.test(textAt(input));
}

/** True if a header stands anywhere in the rest of the input. */
function* findsImage(input: Input, maxHeaderBytes: number): Routine<boolean> {
  for (;;) {
    yield* skipWhile(input, (byte) => byte !== UPPER_P);
    if (remaining(input) === 0) return false;
    if (!(yield* beginsImage(input))) {
      input.at++;
      continue;
    }
    const scanner = new HeaderScanner(new Report('default'), positionOf(input), maxHeaderBytes);
    try {
      while (yield* gather(input, 1)) if (scanner.scan(input)) return true;
    } catch (error) {
      if (!(error instanceof PnmError)) throw error;
      // The byte that spoiled this header may begin the next.
      input.at--;
    }
  }
}

/** How many bytes are left from `start` on, in words. With `waits`, a stream is read on to count them. */
function* describeCount(input: Input, { report }: Raster, start: number, waits: boolean): Routine<string> {
  const length = input.peekAndPause ? input.length : input.bytes.length;
  if (length === undefined && !waits) return 'Data is';
  while (length === undefined && (yield* gather(input, 1))) {
    input.at = input.bytes.length;
    if (positionOf(input) - start > MOST_COUNTED) return `Over ${MOST_COUNTED} bytes are`;
  }
  const count = report.locate(length ?? positionOf(input)) - report.locate(start);
  return count === 1 ? '1 byte is' : `${count} bytes are`;
}

/**
 * After an image's last sample: passes whitespace, and is true if another image begins. Anything else is reported. For a
 * reader it is not consumed, so that its caller can have it.
 */
export function* readTrailer(input: Input, raster: Raster, wanted: Wanted, maxHeaderBytes: number): Routine<boolean> {
  const { header, report } = raster;
  const isText = isPlain(header);
  const end = positionOf(input);
  const lastBlank = yield* skipWhile(input, isBlank);
  const isAtEnd = remaining(input) === 0;
  if (isAtEnd && (isText || lastBlank === undefined || lastBlank === LF)) return false;
  if (yield* beginsImage(input)) {
    const what = fault('Another image follows', { action: 'decode all' });
    if (wanted === 'first') report.warn('MORE_IMAGES', what, positionOf(input));
    return true;
  }
  const start = isAtEnd ? end : positionOf(input);
  const waits = isAtEnd || (wanted === 'first' && report.mode !== 'strict');
  if (waits) yield* gather(input, QUOTED);
  const quote = isAtEnd ? 'which is whitespace' : `beginning with ${showText(textAt(input))}`;
  const mayBeSamples = !isText || input.exact || (yield* findsNumber(input));
  const hidesImage = !mayBeSamples && wanted === 'all' && (yield* findsImage(input, maxHeaderBytes));
  // After a raw raster, whitespace may be samples too.
  const count = yield* describeCount(input, raster, isText ? start : end, waits);
  const problem = `${count} left over after ${describeSize(header)}, ${quote}`;
  if (hidesImage) report.damage('TRAILING_DATA', `${problem}. More images follow`, start, [REPAIR]);
  else if (!mayBeSamples) report.warn('TRAILING_DATA', fault(problem, REPAIR), start);
  else {
    const doubt = 'The header may be wrong, or text may stand between two images';
    const forText: Remedy[] = input.exact ? ['read text with readLine'] : [];
    report.damage('TRAILING_DATA', `${problem}. ${doubt}`, start, [...forText, REPAIR, RECOVER]);
  }
  return false;
}
