import { CR, DIGIT_ZERO, HASH, isBlank, isDigit, LF } from '../../cursor.js';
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
import type { Memory } from '../memory.js';

const MINUS = 45;
const COMMA = 44;

/** How far the parser has got: the next byte, and the number of samples stored. */
interface Progress {
  at: number;
  count: number;
}

/** A shortcut for numbers that are in range and end in a blank, as nearly all do. It stops before any other. */
function parseOrdinary(
  { bytes, view }: Memory,
  { at, count }: Progress,
  end: number,
  to: number,
  most: number,
  maxval: number,
): Progress {
  let value = 0;
  for (let next = at; next < end && count < most && value <= maxval; next++) {
    const byte = bytes[next];
    if (isDigit(byte)) value = value * 10 + byte - DIGIT_ZERO;
    else if (!isBlank(byte)) break;
    else {
      const endsNumber = next > at;
      if (endsNumber && maxval > 255) view.setUint16(to + count++ * 2, value, true);
      else if (endsNumber) bytes[to + count++] = value;
      at = next + 1;
      value = 0;
    }
  }
  return { at, count };
}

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
  memory: Memory,
  at: number,
  end: number,
  to: number,
  wanted: number,
  maxval: number,
  isBitmap: boolean,
  ignored: number,
): number {
  const { bytes, view } = memory;
  let phase = view.getInt32(PARSER_PHASE, true);
  let value = view.getUint32(PARSER_VALUE, true);
  let numberStart = view.getUint32(PARSER_NUMBER_START, true);
  let count = 0;
  let event = NO_EVENT;

  for (; at < end && (count < wanted || phase === COMMENT); at++) {
    if (phase === BETWEEN && !isBitmap) {
      const progress = parseOrdinary(memory, { at, count }, end, to, wanted - 1, maxval);
      at = progress.at;
      count = progress.count;
      if (at === end) break;
    }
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
      if (maxval > 255) view.setUint16(to + count * 2, sample, true);
      else bytes[to + count] = isBitmap ? 1 - sample : sample;
      count++;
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
