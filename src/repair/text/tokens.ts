// Cuts a plain raster into numbers and everything else.
import { CR, HASH, isBlank, isDigit, LF } from '../../cursor.js';
import { unitsToText } from '../../text.js';
import { ESCAPE } from '../boundaries.js';
import { numberOf } from './numbers.js';

export interface Listener {
  /** `isWhole` says that it is digits, with a minus sign at most. */
  number(value: number, start: number, end: number, isWhole: boolean): void;
  word?(start: number, end: number): void;
  lineEnd?(): void;
  /** A terminal's escape code, a comment or a comma. */
  oddity?(byte: number, start: number): void;
}

export interface Dialect {
  /** P1: zeros and ones need no blanks between them. */
  isBits: boolean;
  /** Digits at the end of a word are a sample: the word was printed with no blank after it. */
  isGlued: boolean;
}

export const COMMA = 44;
const POINT = 46;
const MINUS = 45;
/** Longer words are no numbers. */
const LONGEST_NUMBER = 400;

/** Just past a code such as ESC [ 3 2 m. */
function endOfEscape(body: Uint8Array, at: number): number {
  if (body[at + 1] !== 91) return at + 1;
  for (at += 2; at < body.length && body[at] >= 32 && body[at] < 64; ) at++;
  return at + 1;
}

function endOfWord(body: Uint8Array, at: number): number {
  // Old C libraries of Microsoft's print 1.#INF.
  const goesOn = (byte: number): boolean =>
    !isBlank(byte) && byte !== COMMA && byte !== ESCAPE && (byte !== HASH || body[at - 1] === POINT);
  while (at < body.length && goesOn(body[at])) at++;
  return at;
}

/** For a word that is more than digits. True if it is no number. */
function takeWord(body: Uint8Array, start: number, end: number, isGlued: boolean, listener: Listener): boolean {
  let digits = end;
  while (isGlued && digits > start && isDigit(body[digits - 1])) digits--;
  const word = end - start > LONGEST_NUMBER ? '' : unitsToText(body.subarray(start, end));
  const value = isGlued && body[start] === POINT ? undefined : numberOf(word);
  if (value !== undefined) listener.number(value, start, end, false);
  else {
    listener.word?.(start, digits);
    if (digits < end) listener.number(+word.slice(digits - start), digits, end, true);
  }
  return value === undefined;
}

export function scanTokens(body: Uint8Array, { isBits, isGlued }: Dialect, listener: Listener): void {
  let wordEnd = -2;
  for (let at = 0; at < body.length; ) {
    const start = at;
    const byte = body[at++];
    if (byte === LF || byte === CR) listener.lineEnd?.();
    else if (byte === ESCAPE || byte === HASH || byte === COMMA) {
      listener.oddity?.(byte, start);
      if (byte === ESCAPE) at = endOfEscape(body, start);
      else if (byte === HASH) while (at < body.length && body[at] !== LF && body[at] !== CR) at++;
    } else if (!isBlank(byte)) {
      const end = endOfWord(body, at);
      // In P1, the 10 of "rows left: 10" is one number.
      const isCounter = start === wordEnd + 1 && end - start < 5;
      // Digits with a point at most are nearly all there is, and need no string.
      let [value, divisor, highest] = [0, 0, 0];
      for (at = byte === MINUS ? at : start; at < end; at++) {
        if (body[at] === POINT && !divisor && isDigit(body[at - 1])) divisor = 1;
        else if (!isDigit(body[at])) break;
        else if (divisor < 1e9) {
          value = value * 10 + body[at] - 48;
          divisor *= 10;
          highest = Math.max(highest, body[at] - 48);
        }
      }
      if (at < end || (byte === MINUS && end === start + 1)) {
        if (takeWord(body, start, end, isGlued, listener) && body[end] === 32) wordEnd = end;
      } else if (isBits && highest < 2 && !divisor && byte !== MINUS && !isCounter) {
        for (at = start; at < end; at++) listener.number(body[at] - 48, at, at + 1, true);
      } else listener.number((byte === MINUS ? -value : value) / (divisor || 1), start, end, !divisor);
      at = end;
    }
  }
}
