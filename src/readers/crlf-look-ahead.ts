// Applies the rule of raster/crlf.ts to an input that is not all at hand.

import { CR, LF, rawBytesOf } from '../cursor.js';
import { overLimit } from '../faults.js';
import { rasterBytes } from '../header/magic.js';
import { chooseReading, countPairs, followsCrLf, headerRest, type Remainder, TEXT_MODE } from '../raster/crlf.js';
import type { Raster } from '../raster/raster.js';
import { type InputBuffer, PAUSE, PIECE_BYTES, type Routine } from '../streams/input-buffer.js';
import { needsPause } from '../streams/turns.js';

/** So much may be held whatever `maxBytes` says: one read of a stream holds as much. */
const FREE_BYTES = 0x10000;

/** Text mode at most doubles a raster, and adds an LF before it and a CR LF after it. */
function mostBytesOf({ header }: Raster): number {
  return rasterBytes(header) * 2 + 3;
}

/** Reads on to the end, or until the input is too long for any repair, and comes back. A stream must be held for that. */
function* survey(input: InputBuffer, raster: Raster, maxBytes: number, outputBytes: number): Routine<Remainder> {
  const held: Uint8Array[] = [];
  const mostHeld = input.canSeek ? Infinity : Math.max(maxBytes - outputBytes, FREE_BYTES);
  let length = 0;
  let pairs: number | undefined = 0;
  let lastTwo: number[] = [];
  while (length <= mostBytesOf(raster)) {
    // Tiny chunks are gathered, because holding each would cost far more than its bytes.
    yield* input.peek(Math.min(FREE_BYTES, mostBytesOf(raster) + 1 - length));
    const piece = rawBytesOf(input).subarray(input.at, input.at + PIECE_BYTES);
    if (piece.length === 0) break;
    const more = countPairs(piece, length === 0 ? headerRest(raster) : 0, lastTwo.at(-1));
    pairs = pairs === undefined || more === undefined ? undefined : pairs + more;
    lastTwo = [...lastTwo, ...piece.subarray(-2)].slice(-2);
    length += piece.length;
    input.at += piece.length;
    if (length > mostHeld && mostHeld < mostBytesOf(raster)) {
      const problem = `${TEXT_MODE}. To repair that, a stream must be held beside the output`;
      raster.report.fail('LIMIT_EXCEEDED', overLimit(problem, maxBytes, 'read from a file'), raster.start - 1);
    }
    if (!input.canSeek) held.push(piece.slice());
    if (needsPause(piece.length)) yield PAUSE;
  }
  if (input.canSeek) input.seek(raster.start);
  else input.unread(held);
  yield* input.fill(1);
  return { surplus: length - rasterBytes(raster.header), pairs, endsInCrLf: lastTwo[0] === CR && lastTwo[1] === LF };
}

/** Settles a header that ended in CR, once, before any of its raster is consumed. False if CR LF is left unsettled. */
export function* checkLineEnds(
  input: InputBuffer,
  raster: Raster,
  maxBytes: number,
  outputBytes: number,
): Routine<boolean> {
  raster.endsInCr = false;
  if (headerRest(raster) > 0) yield* input.fill(1);
  if (!followsCrLf(raster, input)) return true;
  if (input.exact) return false;
  if (input.length !== undefined) {
    const length = input.length - raster.start;
    if (length === rasterBytes(raster.header)) return true;
    if (length < rasterBytes(raster.header) || length > mostBytesOf(raster)) return false;
  }
  const remainder = yield* survey(input, raster, maxBytes, outputBytes);
  return remainder.surplus === 0 || chooseReading(raster, input, remainder);
}
