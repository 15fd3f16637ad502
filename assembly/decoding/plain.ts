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
} from '../../src/wasm/constants';
import { BATCH, blocksEnd, parseBlocks } from './plain-blocks';

const TAB: u32 = 9;
const LF: u32 = 10;
const CR: u32 = 13;
const SPACE: u32 = 32;
const HASH: u32 = 35;
const COMMA: u32 = 44;
const MINUS: u32 = 45;
const DIGIT_ZERO: u32 = 48;

/**
 * Its twin in src/scalar/decoding/plain.ts says what it does. Stretches of nothing but digits and whitespace go to
 * the SIMD path in plain-blocks.ts. This loop, a byte at a time, is the whole grammar, and takes the rest.
 */
export function parsePlain(
  at: usize,
  end: usize,
  to: usize,
  wanted: u32,
  maxval: u32,
  isBitmap: bool,
  ignored: u32,
): u32 {
  let phase = load<u32>(PARSER_PHASE);
  let value = load<u32>(PARSER_VALUE);
  let numberStart = load<u32>(PARSER_NUMBER_START);
  let count: u32 = 0;
  let event: u32 = NO_EVENT;
  const size: u32 = maxval > 255 ? 2 : 1;
  const leastSampleText: u32 = isBitmap ? 1 : 2;
  // Where the SIMD path may next be tried. It looks eight bytes back.
  let retryAt = at + 8;

  while (at < end && (count < wanted || phase === COMMENT)) {
    if (phase === BETWEEN && at >= retryAt) {
      // The SIMD path gets too few bytes to hold the last sample, so it cannot run past that.
      const safeBytes = (wanted - count - 1) * leastSampleText;
      const span = min(min(u32(end - at), BATCH), safeBytes) & ~15;
      retryAt = span > 0 ? at : end;
      if (span >= 32) {
        const parsed = parseBlocks(at, at + span, to + count * size, maxval, isBitmap, (ignored & SAW_COMMA) !== 0);
        // If it got few samples, this loop goes on for a while: odd bytes seldom come alone.
        if (parsed < 8) retryAt = blocksEnd + 128;
        if (parsed > 0) {
          count += parsed;
          at = blocksEnd;
          // The stretch may have ended inside a number.
          while (!isBitmap && load<u8>(at - 1) >= DIGIT_ZERO) at--;
          continue;
        }
      }
    }

    const byte: u32 = load<u8>(at);
    // Unsigned, so any byte below the digits becomes a large number.
    const digit = byte - DIGIT_ZERO;
    let hasEnded = false;
    if (phase === COMMENT) {
      if (byte === LF || byte === CR) phase = BETWEEN;
    } else if (digit < 10) {
      if (phase === BETWEEN) {
        numberStart = <u32>at;
        value = 0;
        phase = NUMBER;
      } else if (phase === SIGN) phase = NEGATIVE;
      value = <u32>min<u64>(<u64>value * 10 + digit, <u32>LARGEST_NUMBER);
      hasEnded = isBitmap;
    } else if (byte === MINUS && phase === BETWEEN && !isBitmap) {
      numberStart = <u32>at;
      value = 0;
      phase = SIGN;
    } else if (phase !== SIGN && (byte === SPACE || (byte >= TAB && byte <= CR) || byte === HASH || byte === COMMA)) {
      hasEnded = phase !== BETWEEN;
      if (byte > SPACE) event = (byte === HASH ? SAW_COMMENT : SAW_COMMA) & ~ignored;
      // The byte is read again once the caller has heard of it.
      if (event !== NO_EVENT) break;
      if (!hasEnded && byte === HASH) phase = COMMENT;
    } else {
      event = JUNK;
      break;
    }
    if (hasEnded) {
      if (phase === NEGATIVE || value > maxval) event = OUT_OF_RANGE & ~ignored;
      if (event !== NO_EVENT) break;
      const sample = phase === NEGATIVE ? 0 : min(value, maxval);
      // Where samples are bytes, the next one overwrites the high half.
      store<u16>(to + count * size, isBitmap ? 1 - sample : sample);
      count++;
      phase = byte === HASH ? COMMENT : BETWEEN;
    }
    at++;
  }
  // A P1 digit that caused an event is read again from scratch.
  if (isBitmap && phase === NUMBER) phase = BETWEEN;
  store<u32>(PARSER_PHASE, phase);
  store<u32>(PARSER_VALUE, value);
  store<u32>(PARSER_NEXT, at);
  store<u32>(PARSER_COUNT, count);
  store<u32>(PARSER_NUMBER_START, numberStart);
  return event;
}
