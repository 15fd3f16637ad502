// Where images begin and end, and TEXT_BEFORE_IMAGE.

import { HASH, isBlank, isDigit, LF } from '../cursor.js';
import { fault } from '../faults.js';
import { isPlain, rasterBytes } from '../header/magic.js';
import { isLetterP, magicAt } from '../header/signatures.js';
import { unitsToText } from '../text.js';
import type { Header } from '../types.js';
import { type Finding, found } from './findings.js';
import { quoteLine } from './header.js';

const BACKSPACE = 8;
export const ESCAPE = 27;
/** After a longer run of blanks than this, one search is all that linear time allows. */
const LONG_GAP = 4096;

/** What a program may print: anything but the control codes that no terminal text has. */
export function isTextByte(byte: number): boolean {
  return byte >= 32 || isBlank(byte) || byte === ESCAPE || byte === BACKSPACE;
}

export function endOfBlanks(bytes: Uint8Array, at: number): number {
  while (at < bytes.length && isBlank(bytes[at])) at++;
  return at;
}

function beginsImage(input: Uint8Array, at: number): boolean {
  if (!isLetterP(input[at])) return false;
  const magic = magicAt(input, at);
  if (!magic) return false;
  const next = input[at + magic.length];
  return isBlank(next) || next === HASH;
}

/** The magic numbers within the text that begins at `start`, up to a limit. */
export function* magicsInText(input: Uint8Array, start: number, limit: number): Generator<number> {
  for (let at = start + 1; at < Math.min(input.length, start + limit) && isTextByte(input[at - 1]); at++)
    if (beginsImage(input, at)) yield at;
}

export function textBeforeImage(input: Uint8Array, start: number): Finding {
  const problem = `Text stands before the image, beginning with ${quoteLine(input, endOfBlanks(input, start))}`;
  const remedy = 'print messages to standard error, or write the image to a file of its own';
  return found('TEXT_BEFORE_IMAGE', start, fault(problem, remedy));
}

/** True if lines of words lead from here to another image. Bright samples are text bytes too, but make no lines. */
function beginsLog(input: Uint8Array, start: number): boolean {
  for (const at of magicsInText(input, start, LONG_GAP)) {
    if (input[at - 1] === LF) return /[a-z]{3}/i.test(unitsToText(input.subarray(start, at)));
  }
  return false;
}

/** Where the next image or its log begins, or the end of the input. */
export function endOfImage(input: Uint8Array, header: Header, bodyStart: number): number {
  if (!isPlain(header)) {
    const expected = bodyStart + rasterBytes(header);
    const next = endOfBlanks(input, expected);
    if (beginsImage(input, next)) return next;
    if (beginsLog(input, next) && !input.subarray(bodyStart, expected).every(isTextByte)) return next;
    if (next === input.length || next - expected > LONG_GAP) return input.length;
  }
  // The samples may be text. Then the next magic number follows a sample, or begins a line.
  let isAfterSample = true;
  for (let at = bodyStart; at < input.length && isTextByte(input[at]); at++) {
    const byte = input[at];
    if (isAfterSample && at > bodyStart && beginsImage(input, at)) return at;
    if (byte === LF || !isBlank(byte)) isAfterSample = byte === LF || isDigit(byte);
  }
  return input.length;
}
