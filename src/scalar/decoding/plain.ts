import { CR, HASH, isBlank, LF } from '../../cursor.js';
import {
  BETWEEN,
  COMMENT,
  JUNK,
  LARGEST_NUMBER,
  NEGATIVE,
  NUMBER,
  OUT_OF_RANGE,
  SAW_COMMA,
  SAW_COMMENT,
  SIGN,
  STATE,
} from '../../wasm/constants.js';
import type { Memory } from '../memory.js';

const ZERO = 48;
const MINUS = 45;
const COMMA = 44;

/** Takes numbers in range that each end in a blank, as nearly all do. Gives the next byte and the new count. */
function parseOrdinary(
  { bytes, view }: Memory,
  at: number,
  end: number,
  to: number,
  count: number,
  most: number,
  maxval: number,
): [number, number] {
  for (let next = at, value = 0; next < end && count < most; next++) {
    const byte = bytes[next];
    if (byte >= ZERO && byte <= ZERO + 9) value = value * 10 + byte - ZERO;
    else if (!isBlank(byte)) break;
    else {
      if (next > at && maxval > 255) view.setUint16(to + count++ * 2, value, true);
      else if (next > at) bytes[to + count++] = value;
      at = next + 1;
      value = 0;
    }
    if (value > maxval) break;
  }
  return [at, count];
}

/**
 * Parses up to `wanted` samples of plain text, and stops just past the byte that ends the last one. A `maxval` of 0
 * means P1. Returns at the first event that is not in `ignored`, with the byte that caused it still to be read.
 *
 * The words at STATE are: phase and value (in and out), then the next byte, the number of samples stored, and where
 * the number that it stopped in began (0 if not in this text).
 */
export function parsePlain(
  memory: Memory,
  at: number,
  end: number,
  to: number,
  wanted: number,
  maxval: number,
  ignored: number,
): number {
  const { bytes, view } = memory;
  let phase = view.getInt32(STATE, true);
  let value = view.getUint32(STATE + 4, true);
  let [count, start, event] = [0, 0, 0];
  const limit = Math.max(maxval, 1);

  for (; at < end && (count < wanted || phase === COMMENT); at++) {
    if (phase === BETWEEN && maxval) {
      [at, count] = parseOrdinary(memory, at, end, to, count, wanted - 1, maxval);
      if (at === end) break;
    }
    const byte = bytes[at];
    if (phase === COMMENT) {
      if (byte === LF || byte === CR) phase = BETWEEN;
      continue;
    }
    if (phase === BETWEEN) {
      start = at;
      value = 0;
    }
    let hasEnded = false;
    if (byte >= ZERO && byte <= ZERO + 9) {
      phase = phase === SIGN || phase === NEGATIVE ? NEGATIVE : NUMBER;
      value = Math.min(value * 10 + byte - ZERO, LARGEST_NUMBER);
      // A P1 sample is one digit.
      hasEnded = !maxval;
    } else if (byte === MINUS && phase === BETWEEN && maxval) phase = SIGN;
    else if (phase !== SIGN && (isBlank(byte) || byte === HASH || byte === COMMA)) {
      hasEnded = phase !== BETWEEN;
      event = (byte === HASH ? SAW_COMMENT : byte === COMMA ? SAW_COMMA : 0) & ~ignored;
      if (!event && !hasEnded && byte === HASH) phase = COMMENT;
    } else event = JUNK;

    if (hasEnded && !event && (phase === NEGATIVE || value > limit)) event = OUT_OF_RANGE & ~ignored;
    if (event) break;
    if (hasEnded) {
      const sample = phase === NEGATIVE ? 0 : Math.min(value, limit);
      if (maxval > 255) view.setUint16(to + count * 2, sample, true);
      else bytes[to + count] = maxval ? sample : 1 - sample;
      count++;
      phase = byte === HASH ? COMMENT : BETWEEN;
    }
  }
  // A P1 digit that caused an event is read again from scratch.
  const state = [!maxval && phase === NUMBER ? BETWEEN : phase, value, at, count, start];
  for (const [index, word] of state.entries()) view.setUint32(STATE + index * 4, word, true);
  return event;
}
