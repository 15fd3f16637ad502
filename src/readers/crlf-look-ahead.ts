// Applies the rule of raster/crlf.ts to an input that is not all at hand.

import { positionOf, remaining } from '../cursor.js';
import { fault, overLimit } from '../faults.js';
import { rasterBytes } from '../header/magic.js';
import { chooseReading, countPairs, followsCrLf, headerRest, TEXT_MODE } from '../raster/crlf.js';
import type { Raster } from '../raster/raster.js';
import { discard, type InputBuffer, PAUSE, PIECE_BYTES, type Routine } from '../streams/input-buffer.js';
import { needsPause } from '../streams/turns.js';

/** So much may be held whatever `maxBytes` says: one read of a stream holds as much. */
const FREE_BYTES = 0x10000;

/** Text mode at most doubles a raster, so no repair needs to see more than this. */
function enoughOf({ header }: Raster): number {
  return rasterBytes(header) * 2 + 2;
}

/** Finds the length of a source that must be inflated, and comes back. It is Infinity if that is too much for any repair. */
function* measure(input: InputBuffer, raster: Raster): Routine<number> {
  yield* discard(input, raster.start + enoughOf(raster));
  const length = input.ended ? positionOf(input) : Infinity;
  input.seek(raster.start);
  yield* input.fill(1);
  return length;
}

/** The same for a source that cannot be read twice, and must be held. */
function* hold(input: InputBuffer, raster: Raster, maxBytes: number, outputBytes: number): Routine<number> {
  const enough = enoughOf(raster);
  const allowed = Math.max(maxBytes - outputBytes, FREE_BYTES);
  yield* input.peek(Math.min(enough, allowed + 1));
  if (remaining(input) > allowed && allowed < enough) {
    const problem = `${TEXT_MODE}. To repair that, a stream must be held beside the output`;
    raster.report.fail('LIMIT_EXCEEDED', overLimit(problem, maxBytes, 'read from a file'), raster.start - 1);
  }
  return input.ended ? positionOf(input) + remaining(input) : Infinity;
}

/** What `countPairs` gives for the rest of the input. It reads to the end, and comes back. */
function* countAhead(input: InputBuffer, raster: Raster): Routine<number | undefined> {
  let pairs: number | undefined = 0;
  let previous: number | undefined;
  input.at += headerRest(raster);
  while (pairs !== undefined && (yield* input.fill(Infinity))) {
    if (needsPause(remaining(input))) yield PAUSE;
    const piece = input.bytes.subarray(input.at, input.at + PIECE_BYTES);
    const more = countPairs(piece, 0, previous);
    pairs = more === undefined ? undefined : pairs + more;
    previous = piece[piece.length - 1];
    input.at += piece.length;
  }
  input.seek(raster.start);
  return pairs;
}

/** Deals with a header that ended in CR, once, before the first byte of its raster is consumed. */
export function* checkLineEnds(
  input: InputBuffer,
  raster: Raster,
  maxBytes: number,
  outputBytes: number,
): Routine<void> {
  raster.endsInCr = false;
  if (headerRest(raster) > 0) yield* input.fill(1);
  if (!followsCrLf(raster, input)) return;
  if (input.exact) {
    const problem = `${TEXT_MODE}, so samples may be wrong, and a reader cannot look ahead to repair that`;
    return raster.report.warn('CRLF', fault(problem, { action: 'look ahead' }), raster.start - 1);
  }
  const expected = rasterBytes(raster.header);
  const length =
    input.length ?? (yield* input.canSeek ? measure(input, raster) : hold(input, raster, maxBytes, outputBytes));
  const surplus = length - raster.start - expected;
  if (surplus === 0) return;
  const mayBeExpanded = surplus > headerRest(raster) && surplus <= expected + 1;
  const pairs = mayBeExpanded ? yield* countAhead(input, raster) : 0;
  yield* input.fill(1);
  chooseReading(raster, input, surplus, pairs);
}
