// The routines that read what is not a raster: a header, and what follows an image.
import { positionOf, remaining, skipBlanks, textAt } from '../cursor.js';
import { rasterAfter, startScanner } from '../decode/read-header.js';
import { nextImageFollows } from '../decode/trailer.js';
import { isLetterP, utf16OrderOf } from '../header/signatures.js';
import type { Settings } from '../options.js';
import type { InputBuffer, Routine } from '../streams/input-buffer.js';
import { RowReader } from './row-reader.js';

/** Reads a header, and gives the reader of its rows. Undefined where the input `mayEnd`, and has only whitespace left. */
export function readHeader(input: InputBuffer, settings: Settings): Routine<RowReader>;
export function readHeader(input: InputBuffer, settings: Settings, mayEnd: true): Routine<RowReader | undefined>;
export function* readHeader(input: InputBuffer, settings: Settings, mayEnd = false): Routine<RowReader | undefined> {
  // Telling UTF-16 takes a look ahead, which only an input that is ours to use up allows.
  if (positionOf(input) === 0 && !input.exact) {
    if (remaining(input) < 2) yield* input.peek(2);
    const order = utf16OrderOf(input.bytes[0], input.bytes[1]);
    if (order) input.readAsUtf16(order);
  }
  const scanner = startScanner(input, settings);
  while (!scanner.scan(input)) {
    if (yield* input.fill(scanner.need())) continue;
    return mayEnd && scanner.blank ? undefined : scanner.truncated(input);
  }
  const raster = rasterAfter(scanner, input);
  input.onRaster?.(raster);
  return new RowReader(input, raster, settings);
}

/** After an image: passes whitespace, and gets just enough of what follows to tell a magic number. */
export function* lookAhead(input: InputBuffer): Routine<void> {
  while (!skipBlanks(input)) {
    if (!(yield* input.fill(1))) return;
  }
  if (!isLetterP(input.bytes[input.at])) return;
  yield* input.peek(2);
  // PH and Ph are magic numbers only before a blank.
  if (/^.h/i.test(textAt(input))) yield* input.peek(3);
}

/** Passes the rest of an image and the whitespace after it. True if another image follows. */
export function* leaveImage(rows: RowReader): Routine<boolean> {
  const { input, raster } = rows;
  yield* rows.skipRest();
  yield* lookAhead(input);
  return nextImageFollows(input, raster, input.length);
}
