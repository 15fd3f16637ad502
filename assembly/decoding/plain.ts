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
} from '../../src/wasm/constants';
import { BATCH, blocksEnd, parseBlocks } from './plain-blocks';

/**
 * Parses up to `wanted` samples of plain text, and stops just past the byte that ends the last one. A `maxval` of 0
 * means P1. Clean stretches go to the SIMD path; this loop is the whole grammar, and takes the rest.
 *
 * Returns at the first event that is not in `ignored`. The state words are: phase and value (in and out), then the
 * next byte, the number of samples stored, and where the latest number began (0 if not in this text).
 */
export function parsePlain(at: usize, end: usize, to: usize, wanted: u32, maxval: u32, ignored: u32): u32 {
  let phase = load<u32>(STATE);
  let value = load<u32>(STATE, 4);
  let count: u32 = 0;
  let start: usize = 0;
  let event: u32 = 0;
  const shift = u32(maxval > 255);
  // The SIMD path looks eight bytes back.
  let retryAt = at + 8;

  while (!event && at < end && (count < wanted || phase === COMMENT)) {
    if (phase === BETWEEN && at >= retryAt) {
      // Too few bytes to hold the last sample, so the SIMD path cannot run past it.
      const span = min(min(u32(end - at), BATCH), (wanted - count - 1) << u32(maxval > 0)) & ~15;
      retryAt = span ? at : end;
      if (span >= 32) {
        const parsed = parseBlocks(at, at + span, to + (count << shift), maxval);
        // After a poor yield, go on by hand for a while: odd bytes seldom come alone.
        if (parsed < 8) retryAt = blocksEnd + 128;
        if (parsed > 0) {
          count += parsed;
          at = blocksEnd;
          // The stretch may have ended inside a number.
          while (maxval && load<u8>(at - 1) >= 48) at--;
          continue;
        }
      }
    }

    const byte: u32 = load<u8>(at);
    const digit = byte - 48;
    let ended = false;
    if (phase === COMMENT) {
      if (byte === 10 || byte === 13) phase = BETWEEN;
    } else if (digit < 10) {
      if (phase === BETWEEN) {
        start = at;
        value = 0;
        phase = NUMBER;
      } else if (phase === SIGN) phase = NEGATIVE;
      value = <u32>min<u64>(<u64>value * 10 + digit, <u32>LARGEST_NUMBER);
      ended = !maxval;
    } else if (byte === 45 && phase === BETWEEN && maxval) {
      start = at;
      value = 0;
      phase = SIGN;
    } else if (phase !== SIGN && (byte === 32 || byte - 9 < 5 || byte === 35 || byte === 44)) {
      ended = phase !== BETWEEN;
      if (byte > 32) event = (byte === 35 ? SAW_COMMENT : SAW_COMMA) & ~ignored;
      // The byte is read again once the caller has heard of it.
      if (event) break;
      if (!ended && byte === 35) phase = COMMENT;
    } else {
      event = JUNK;
      break;
    }
    if (ended) {
      const limit = max<u32>(maxval, 1);
      if (phase === NEGATIVE || value > limit) event = OUT_OF_RANGE & ~ignored;
      if (event) break;
      const sample = phase === NEGATIVE ? 0 : min(value, limit);
      store<u16>(to + (count++ << shift), maxval ? sample : sample ^ 1);
      phase = byte === 35 ? COMMENT : BETWEEN;
    }
    at++;
  }
  // A P1 digit that caused an event is read again from scratch.
  store<u32>(STATE, !maxval && phase === NUMBER ? BETWEEN : phase);
  store<u32>(STATE, value, 4);
  store<u32>(STATE, at, 8);
  store<u32>(STATE, count, 12);
  store<u32>(STATE, start, 16);
  return event;
}
