import { COMMA, CR, DIGIT_ZERO, HASH, isBlank, isDigit, LF } from '../../cursor.js';
import {
  BETWEEN,
  COMMENT,
  JUNK,
  LARGEST_NUMBER,
  NEGATIVE,
  NO_EVENT,
  NUMBER,
  OUT_OF_RANGE,
  PARSER_COUNT,
  PARSER_NEXT,
  PARSER_NUMBER_START,
  PARSER_PHASE,
  PARSER_VALUE,
  SAW_COMMA,
  SAW_COMMENT,
  SIGN,
} from '../../wasm/constants.js';
import { type Memory, storeSample } from '../memory.js';

const MINUS = 45;

function eventOf(separator: number): number {
  if (separator === HASH) return SAW_COMMENT;
  return separator === COMMA ? SAW_COMMA : NO_EVENT;
}

/**
 * Parses up to `wanted` samples of plain text, and stops just past the byte that ends the last one. It returns at the
 * first event that is not in `ignored`, with the byte that caused it still to be read. It goes on from where the
 * PARSER words in wasm/constants.ts say, and updates them.
 */
export function parsePlain(
  { bytes, view }: Memory,
  at: number,
  end: number,
  to: number,
  wanted: number,
  maxval: number,
  isBitmap: boolean,
  ignored: number,
): number {
  const size = maxval > 255 ? 2 : 1;
  let phase = view.getInt32(PARSER_PHASE, true);
  let value = view.getUint32(PARSER_VALUE, true);
  let numberStart = view.getUint32(PARSER_NUMBER_START, true);
  let count = 0;
  let event = NO_EVENT;

  for (; at < end && (count < wanted || phase === COMMENT); at++) {
    // A shortcut for numbers that are in range and end in a blank, as nearly all do. It stops before any other.
    const takesShortcut = phase === BETWEEN && !isBitmap;
    for (let next = at, number = 0; takesShortcut && next < end && count < wanted - 1 && number <= maxval; next++) {
      if (isDigit(bytes[next])) number = number * 10 + bytes[next] - DIGIT_ZERO;
      else if (!isBlank(bytes[next])) break;
      else {
        if (next > at && size === 1) bytes[to + count++] = number;
        else if (next > at) view.setUint16(to + count++ * 2, number, true);
        at = next + 1;
        number = 0;
      }
    }
    if (at === end) break;
    const byte = bytes[at];
    if (phase === COMMENT) {
      if (byte === LF || byte === CR) phase = BETWEEN;
      continue;
    }
    if (phase === BETWEEN) {
      numberStart = at;
      value = 0;
    }
    let hasEnded = false;
    if (isDigit(byte)) {
      phase = phase === SIGN || phase === NEGATIVE ? NEGATIVE : NUMBER;
      value = Math.min(value * 10 + byte - DIGIT_ZERO, LARGEST_NUMBER);
      // A P1 sample is one digit.
      hasEnded = isBitmap;
    } else if (byte === MINUS && phase === BETWEEN && !isBitmap) phase = SIGN;
    else if (phase !== SIGN && (isBlank(byte) || byte === HASH || byte === COMMA)) {
      hasEnded = phase !== BETWEEN;
      event = eventOf(byte) & ~ignored;
      if (event === NO_EVENT && !hasEnded && byte === HASH) phase = COMMENT;
    } else event = JUNK;

    if (hasEnded && event === NO_EVENT && (phase === NEGATIVE || value > maxval)) event = OUT_OF_RANGE & ~ignored;
    if (event !== NO_EVENT) break;
    if (hasEnded) {
      const sample = phase === NEGATIVE ? 0 : Math.min(value, maxval);
      storeSample(view, to + count++ * size, size, isBitmap ? 1 - sample : sample);
      phase = byte === HASH ? COMMENT : BETWEEN;
    }
  }
  // A P1 digit that caused an event is read again from scratch.
  if (isBitmap && phase === NUMBER) phase = BETWEEN;
  view.setUint32(PARSER_PHASE, phase, true);
  view.setUint32(PARSER_VALUE, value, true);
  view.setUint32(PARSER_NEXT, at, true);
  view.setUint32(PARSER_COUNT, count, true);
  view.setUint32(PARSER_NUMBER_START, numberStart, true);
  return event;
}
