// Splits a plain raster into numbers and everything else.

import { COMMA, CR, DIGIT_ZERO, HASH, isBlank, isDigit, LF, SPACE } from '../../cursor.js';
import { unitsToText } from '../../text.js';
import { ESCAPE } from '../boundaries.js';
import { FIRST_CHARACTERS, numberOf, wordAt } from './numbers.js';

export interface Listener {
  /** `isWhole` says that it is digits, with a minus sign at most. */
  number(value: number, start: number, end: number, isWhole: boolean): void;
  /** A word that is no number. A terminal's escape code goes to `escape` instead. */
  word?(start: number, end: number): void;
  escape?(start: number): void;
  /** A comment, or a comma between samples. */
  oddity?(start: number): void;
  lineEnd?(): void;
}

export interface Dialect {
  /** P1: zeros and ones need no blanks between them. */
  isBits: boolean;
  /** Digits at either end of a word are a sample: the word was printed with no blank between them. */
  isGlued: boolean;
  /** A comma between digits stands for a point. */
  hasDecimalComma: boolean;
}

export const POINT = 46;
const MINUS = 45;
const BRACKET = 91;
/** Longer words are no numbers. */
const LONGEST_NUMBER = 400;
/** In P1, so few digits after a word are its number, as in "rows left: 10". */
const LONGEST_COUNTER = 4;

/** Just past a code such as ESC [ 3 2 m. */
function endOfEscape(body: Uint8Array, start: number): number {
  if (body[start + 1] !== BRACKET) return start + 1;
  let at = start + 2;
  while (at < body.length && body[at] >= 32 && body[at] < 64) at++;
  return at + 1;
}

function endOfLine(body: Uint8Array, at: number): number {
  while (at < body.length && body[at] !== LF && body[at] !== CR) at++;
  return at;
}

function endOfWord(body: Uint8Array, start: number, hasDecimalComma: boolean): number {
  for (let at = start + 1; at < body.length; at++) {
    const byte = body[at];
    if (isBlank(byte) || byte === ESCAPE) return at;
    // Old C libraries of Microsoft's print 1.#INF.
    if (byte === HASH && body[at - 1] !== POINT) return at;
    if (byte === COMMA && !(hasDecimalComma && isDigit(body[at - 1]) && isDigit(body[at + 1]))) return at;
  }
  return body.length;
}

/** Digits with at most a sign and a point. False for any other word. */
function takeDigits(body: Uint8Array, start: number, end: number, listener: Listener): boolean {
  const isNegative = body[start] === MINUS;
  let at = isNegative ? start + 1 : start;
  if (at === end || !isDigit(body[at])) return false;
  let value = 0;
  for (; at < end && isDigit(body[at]); at++) value = value * 10 + body[at] - DIGIT_ZERO;
  const isWhole = at === end;
  if (!isWhole && body[at] !== POINT && body[at] !== COMMA) return false;

  let divisor = 1;
  for (at++; at < end; at++) {
    if (!isDigit(body[at])) return false;
    // Further digits cannot move a sample.
    if (divisor >= 1e9) continue;
    value = value * 10 + body[at] - DIGIT_ZERO;
    divisor *= 10;
  }
  listener.number((isNegative ? -value : value) / divisor, start, end, isWhole);
  return true;
}

/** False, and nothing is taken, unless the word is all zeros and ones. */
function takeBits(body: Uint8Array, start: number, end: number, listener: Listener): boolean {
  for (let at = start; at < end; at++) {
    if (body[at] !== DIGIT_ZERO && body[at] !== DIGIT_ZERO + 1) return false;
  }
  for (let at = start; at < end; at++) listener.number(body[at] - DIGIT_ZERO, at, at + 1, true);
  return true;
}

/** For a number with an exponent, `nan`, `inf` and the like. False for any other word. */
function takeSpelledNumber(body: Uint8Array, start: number, end: number, listener: Listener): boolean {
  if (end - start > LONGEST_NUMBER || !FIRST_CHARACTERS.includes(String.fromCharCode(body[start]))) return false;
  const value = numberOf(unitsToText(body.subarray(start, end)).replace(',', '.'));
  if (value !== undefined) listener.number(value, start, end, false);
  return value !== undefined;
}

/** Where the sample begins that is glued to a word's end; the word's end if there is none. */
function startOfGlued(body: Uint8Array, start: number, end: number): number {
  let at = start;
  // After progress dots comes a whole number of any kind.
  while (at < end && body[at] === POINT) at++;
  if (at > start) return at;
  at = end;
  while (at > start && isDigit(body[at - 1])) at--;
  return at;
}

export function scanTokens(body: Uint8Array, { isBits, isGlued, hasDecimalComma }: Dialect, listener: Listener): void {
  let counterAt: number | undefined;
  for (let at = 0; at < body.length; ) {
    const start = at;
    const byte = body[start];
    if (isBlank(byte)) {
      if (byte === LF || byte === CR) listener.lineEnd?.();
      at++;
    } else if (byte === ESCAPE) {
      listener.escape?.(start);
      at = endOfEscape(body, start);
    } else if (byte === HASH || byte === COMMA) {
      listener.oddity?.(start);
      at = byte === HASH ? endOfLine(body, start) : start + 1;
    } else {
      let value = 0;
      for (; !isBits && isDigit(body[at]); at++) value = value * 10 + body[at] - DIGIT_ZERO;
      if (at > start && isBlank(body[at])) {
        listener.number(value, start, at, true);
        continue;
      }
      const digitsEnd = at;
      at = endOfWord(body, start, hasDecimalComma);
      const isCounter = start === counterAt && at - start <= LONGEST_COUNTER;
      if (isBits && !isCounter && takeBits(body, start, at, listener)) continue;
      if (takeDigits(body, start, at, listener)) continue;
      if (!(isGlued && byte === POINT) && takeSpelledNumber(body, start, at, listener)) continue;
      if (isGlued && digitsEnd > start && /^[a-z]/i.test(wordAt(body, digitsEnd, at))) {
        at = digitsEnd;
        listener.number(value, start, at, true);
        continue;
      }
      if (isGlued) at = startOfGlued(body, start, at);
      listener.word?.(start, at);
      if (body[at] === SPACE) counterAt = at + 1;
    }
  }
}
