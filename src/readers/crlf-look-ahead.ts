import { positionOf, remaining } from '../cursor.js';
import { rasterBytes } from '../header/magic.js';
import { chooseReading, countPairs, followsCrLf, headerRest, TEXT_MODE } from '../raster/crlf.js';
import type { Raster } from '../raster/raster.js';
import type { InputBuffer, Steps } from '../streams/input-buffer.js';

/** No more than any read of a stream holds. */
const FREE_BYTES = 0x10000;

/** Holds a source that cannot be read twice, and gives its length: Infinity if that is too much for any repair. */
function* hold(input: InputBuffer, raster: Raster, maxBytes: number, outputBytes: number): Steps<number> {
  // Text mode at most doubles a raster.
  const enough = rasterBytes(raster.header) * 2 + 2;
  const room = Math.max(maxBytes - outputBytes, FREE_BYTES);
  yield* input.peek(Math.min(enough, room + 1));
  if (remaining(input) > room && room < enough) {
    const message = `${TEXT_MODE}. To repair that, a stream must be held beside the output, which takes more than maxBytes (${maxBytes}); raise it, or read from a file`;
    raster.report.fail('LIMIT_EXCEEDED', message, raster.start - 1);
  }
  return input.ended ? positionOf(input) + remaining(input) : Infinity;
}

/** Counts the raster's CR LF pairs to the end of the input, and comes back. */
function* countAhead(input: InputBuffer, raster: Raster): Steps<number> {
  let pairs = 0;
  input.at += headerRest(raster);
  for (let previous = 0; pairs >= 0 && (yield* input.fill(Infinity)); input.at = input.bytes.length) {
    pairs += countPairs(input.bytes, input.at, previous);
    previous = input.bytes[input.bytes.length - 1];
  }
  input.seek(raster.start);
  return pairs;
}

/** Deals with a header that ended in CR, once, before the first byte of its raster is consumed. */
export function* checkLineEnds(input: InputBuffer, raster: Raster, maxBytes: number, outputBytes: number): Steps<void> {
  if (!raster.endsInCr) return;
  raster.endsInCr = false;
  if (headerRest(raster)) yield* input.fill(1);
  if (!followsCrLf(raster, input)) return;
  if (input.exact) {
    const message = `${TEXT_MODE}, so samples may be wrong. A reader cannot look ahead to repair that; decode and decodeFrom can`;
    return raster.report.warn('CRLF', message, raster.start - 1);
  }
  const expected = rasterBytes(raster.header);
  const surplus = (input.length ?? (yield* hold(input, raster, maxBytes, outputBytes))) - raster.start - expected;
  if (!surplus) return;
  const mayBeExpanded = surplus > headerRest(raster) && surplus <= expected + 1;
  const pairs = mayBeExpanded ? yield* countAhead(input, raster) : 0;
  yield* input.fill(1);
  chooseReading(raster, input, surplus, pairs);
}
