// Where images begin and end, and TEXT_BEFORE_IMAGE.

import { endOfBlanks, HASH, isBlank, isDigit, LF, QUOTED } from '../cursor.js';
import { fault } from '../faults.js';
import { isPlain, rasterBytes } from '../header/magic.js';
import { isLetterP, magicAt } from '../header/signatures.js';
import { fromUtf8, unitsToText } from '../text.js';
import type { Header } from '../types.js';
import { type Finding, found } from './findings.js';
import { quoteLine } from './header.js';
import { spreadOver } from './picture/picture.js';

const BACKSPACE = 8;
export const ESCAPE = 27;
/** A run of blanks that is longer than this is searched only once, to keep the time linear. */
const LONG_GAP = 4096;
/** If rows are shorter than this, a line of text too often has the length of whole rows by chance. */
const TELLING_ROW_BYTES = 8;
/** A magic number, and then a comment, a size or a PAM keyword. */
const HEADER_START = /^\S+\s*(#|\s\d+\s+\d|\n[A-Z]{5})/;

/** What a program may print: anything but the control codes that no terminal text has. */
export function isTextByte(byte: number): boolean {
  return byte >= 32 || isBlank(byte) || byte === ESCAPE || byte === BACKSPACE;
}

/** True if the bytes are mostly digits and blanks, as samples in text are, even with a few messages among them. */
export function isNumerals(body: Uint8Array): boolean {
  const probes = spreadOver(0, body.length);
  const digits = probes.filter((at) => isDigit(body[at])).length;
  const blanks = probes.filter((at) => isBlank(body[at])).length;
  return digits > 0 && blanks > 0 && digits + blanks >= probes.length * 0.75;
}

function beginsImage(input: Uint8Array, at: number): boolean {
  if (!isLetterP(input[at])) return false;
  const magic = magicAt(input, at);
  if (!magic) return false;
  const next = input[at + magic.length];
  return isBlank(next) || next === HASH;
}

/** Such bytes are an image, however bad its header, and never a line of a log. */
export function beginsWithMagic(input: Uint8Array, at: number): boolean {
  return beginsImage(input, at) || /^P[1-7]/.test(unitsToText(input.subarray(at, at + 2)));
}

/** The magic numbers within the text that begins at `start`, up to a limit. */
export function* magicsInText(input: Uint8Array, start: number, limit: number): Generator<number> {
  const end = Math.min(input.length, start + limit);
  for (let at = start + 1; at < end && isTextByte(input[at - 1]); at++) if (beginsImage(input, at)) yield at;
}

export function textBeforeImage(input: Uint8Array, start: number): Finding {
  const problem = `Text stands before the image, beginning with ${quoteLine(input, endOfBlanks(input, start))}`;
  const remedy = 'print messages to standard error, or write the image to a file of its own';
  return found('TEXT_BEFORE_IMAGE', start, fault(problem, remedy));
}

/** Where a header begins within the text at `start`. A magic number with no size after it is only a word of a message. */
function headerInText(input: Uint8Array, start: number): number | undefined {
  for (const at of magicsInText(input, start, LONG_GAP)) {
    if (HEADER_START.test(unitsToText(input.subarray(at, at + QUOTED)))) return at;
  }
  return undefined;
}

/** True if the bytes are words. Bright samples look like text too, but they fill whole rows, or are not UTF-8. */
function isLog(bytes: Uint8Array, rowBytes: number): boolean {
  const text = unitsToText(bytes.at(-1) === LF ? bytes.subarray(0, -1) : bytes);
  const mayBeRows = rowBytes >= TELLING_ROW_BYTES && text.length % rowBytes === 0;
  return !mayBeRows && !fromUtf8(text).includes('\ufffd') && /[a-z]{3}/i.test(text);
}

/** Where the next image or its log begins, or the end of the input. */
export function endOfImage(input: Uint8Array, header: Header, bodyStart: number): number {
  if (!isPlain(header)) {
    const expected = bodyStart + rasterBytes(header);
    const next = endOfBlanks(input, expected);
    if (beginsImage(input, next)) return next;
    const later = headerInText(input, next);
    if (later !== undefined && !isNumerals(input.subarray(bodyStart, expected))) {
      return isLog(input.subarray(next, later), rasterBytes(header, 1)) ? next : later;
    }
    if (next === input.length || next - expected > LONG_GAP) return input.length;
  }
  // The samples may be text. Then the next magic number follows a sample, or begins a line.
  for (const at of magicsInText(input, bodyStart, Infinity)) {
    let before = at - 1;
    while (before >= bodyStart && isBlank(input[before]) && input[before] !== LF) before--;
    if (before < bodyStart || input[before] === LF || isDigit(input[before])) return at;
  }
  return input.length;
}
