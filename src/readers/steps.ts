import { positionOf, remaining, skipBlanks, textAt } from '../cursor.js';
import { rasterBytes } from '../header/magic.js';
import type { HeaderScanner } from '../header/scanner.js';
import { isLetterP } from '../header/signatures.js';
import { type Raster, type RasterParser, reportTruncated } from '../raster/raster.js';
import type { InputBuffer, Steps } from '../streams/input-buffer.js';

/** An output larger than this is allocated only once a sixteenth of its input has really come. */
const TRUSTED_BYTES = 0x1000000;

/** False if the input ends first. */
export function* scanHeader(input: InputBuffer, scanner: HeaderScanner): Steps<boolean> {
  while (!scanner.scan(input)) {
    if (!(yield* input.fill(scanner.need()))) return false;
  }
  return true;
}

/** After an image: passes whitespace, and gets just enough of what follows to tell a magic number. */
export function* lookAhead(input: InputBuffer): Steps<void> {
  while (!skipBlanks(input)) {
    if (!(yield* input.fill(1))) return;
  }
  if (!isLetterP(input.bytes[input.at])) return;
  yield* input.peek(2);
  if (/^.h/i.test(textAt(input))) yield* input.peek(3);
}

/** Comes before the output for some rows is allocated: a header's word alone does not get a large one. */
export function* awaitEvidence(input: InputBuffer, raster: Raster, rows: number, outputBytes: number): Steps<void> {
  // A reader meets faults in the order of the bytes. Other calls tell a short input first, where that costs nothing.
  if (outputBytes <= TRUSTED_BYTES && (input.exact || input.length === undefined)) return;
  const inputBytes = rasterBytes(raster.header, rows);
  if (input.length === undefined) yield* input.peek(Math.ceil(Math.min(inputBytes, outputBytes) / 16));
  const end = input.length ?? (input.ended ? positionOf(input) + remaining(input) : Infinity);
  if (end - positionOf(input) < inputBytes && raster.report.mode !== 'recover') reportTruncated(raster, end);
}

/** Feeds some rows until they are whole, never asking for more than they are sure to need. */
export function* pump(input: InputBuffer, parser: RasterParser): Steps<void> {
  input.isMidway = true;
  while (parser.need()) {
    if (remaining(input) || (yield* input.fill(parser.place?.() ?? parser.need()))) parser.feed(input);
    else parser.end(input);
  }
  input.isMidway = false;
}
