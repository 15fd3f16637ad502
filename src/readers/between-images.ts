// The routines that read what is not a raster: a header, and a line of text.

import { LF, positionOf, remaining } from '../cursor.js';
import { rasterAfter, startScanner } from '../decode/read-header.js';
import { Report } from '../errors.js';
import { fault } from '../faults.js';
import { utf16OrderOf } from '../header/signatures.js';
import type { Settings } from '../options.js';
import type { InputBuffer, Routine } from '../streams/input-buffer.js';
import { fromUtf8, textToBytes } from '../text.js';
import type { Step } from '../types.js';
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
  try {
    while (!scanner.scan(input)) {
      if (yield* input.fill(scanner.need())) continue;
      return mayEnd && scanner.blank ? undefined : scanner.truncated(input);
    }
  } catch (error) {
    // What stands in place of an image belongs to a reader's caller.
    if (input.exact) input.unread([textToBytes(scanner.passed)]);
    throw error;
  }
  const raster = rasterAfter(scanner, input, settings);
  input.onRaster?.(raster);
  return new RowReader(input, raster, settings);
}

/** The next line, without its LF or CR LF. It asks for one byte at a time, because any may be the last. */
export function* readLine(input: InputBuffer, { maxHeaderBytes, mode }: Settings): Routine<string | null> {
  let line = '';
  for (;;) {
    if (line.length === maxHeaderBytes) {
      const raise: Step = { action: 'raise', option: 'maxHeaderBytes', limit: maxHeaderBytes };
      new Report(mode).fail('LIMIT_EXCEEDED', fault('The line has too many bytes', raise), positionOf(input));
    }
    if (remaining(input) === 0 && !(yield* input.fill(1))) return line === '' ? null : fromUtf8(line);
    const byte = input.bytes[input.at++];
    if (byte === LF) return fromUtf8(line.endsWith('\r') ? line.slice(0, -1) : line);
    line += String.fromCharCode(byte);
  }
}
