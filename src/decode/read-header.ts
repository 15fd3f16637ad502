// The header of an input that is all at hand, and the two calls that need no more than that.

import { asBytes, kindOf } from '../arrays.js';
import { type Cursor, isUtf16, positionOf, remaining, toUnits } from '../cursor.js';
import { type Locate, Report } from '../errors.js';
import { fault } from '../faults.js';
import { isPlain, rasterBytes } from '../header/magic.js';
import { HeaderScanner } from '../header/scanner.js';
import { isUtf16Mark, utf16OrderOf } from '../header/signatures.js';
import { readCommonSettings, type Settings } from '../options.js';
import { settleLineEnds } from '../raster/crlf.js';
import type { Raster } from '../raster/raster.js';
import type { DecodeOptions, Header, Mode } from '../types.js';

export type Bytes = Uint8Array | ArrayBufferLike;

export function checkBytes(bytes: Bytes): Uint8Array {
  const view = asBytes(bytes);
  if (!view) throw new TypeError(`bytes must be a Uint8Array or an ArrayBuffer; got ${kindOf(bytes)}`);
  return view;
}

/** A cursor on a whole input. Of UTF-16, only the first `limit` bytes are converted. */
export function cursorOn(bytes: Uint8Array, limit?: number): Cursor {
  const order = utf16OrderOf(bytes[0], bytes[1]);
  return { bytes: order ? toUnits(bytes.subarray(0, limit), order) : bytes, at: 0, base: 0 };
}

const locateUnit: Locate = (position) => position * 2;

/** The report for the image at the cursor. At the start of UTF-16 input, this warns and passes the mark. */
function startReport(cursor: Cursor, mode: Mode): Report {
  if (!isUtf16(cursor)) return new Report(mode);
  const report = new Report(mode, locateUnit);
  if (positionOf(cursor) === 0) {
    report.warn('TEXT_ENCODING', fault("The input is UTF-16 (PowerShell's >)", 'save it as ASCII'), 0);
    if (isUtf16Mark(cursor.bytes[0])) cursor.at++;
  }
  return report;
}

export function startScanner(cursor: Cursor, settings: Settings): HeaderScanner {
  const report = startReport(cursor, settings.mode);
  return new HeaderScanner(report, positionOf(cursor), settings.maxHeaderBytes, isUtf16(cursor));
}

/** The raster that begins at the cursor, where the scanner has just finished. */
export function rasterAfter(scanner: HeaderScanner, cursor: Cursor, { rowOrder }: Settings): Raster {
  const { header, report, endsInCr, usesCrAlone } = scanner;
  if (rowOrder !== 'stored') header.rowOrder = rowOrder;
  return { header, report, endsInCr, usesCrAlone, start: positionOf(cursor) };
}
/** Reads the header at the cursor, and gives the raster that follows it. */
export function readHeaderAt(cursor: Cursor, settings: Settings): Raster {
  const scanner = startScanner(cursor, settings);
  if (!scanner.scan(cursor)) scanner.truncated(cursor);
  return rasterAfter(scanner, cursor, settings);
}

function readFirstHeader(bytes: Bytes, options?: DecodeOptions): { raster: Raster; cursor: Cursor } {
  const settings = readCommonSettings(options);
  // Beside the longest header, there may be a byte-order mark, and one code unit that shows it to be too long.
  const cursor = cursorOn(checkBytes(bytes), settings.maxHeaderBytes + 4);
  return { raster: readHeaderAt(cursor, settings), cursor };
}

/**
 * Reads the first header in the bytes of a Netpbm file. The samples need not be there, and WebAssembly is not started.
 *
 * @example
 * const { width, height, maxval } = decodeHeader(bytes.subarray(0, 1024));
 *
 * @throws {PnmError} If the header is damaged or cut short, or this is no Netpbm file.
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 */
export function decodeHeader(bytes: Bytes, options?: DecodeOptions): Header {
  const { raster, cursor } = readFirstHeader(bytes, options);
  // Where no length fits, the raster may only be absent.
  settleLineEnds(raster, cursor);
  return raster.header;
}

/**
 * Compares a Netpbm file's length with what its first header says, without reading a sample. A file whose samples are
 * text is 'uncheckable'.
 *
 * @example
 * if (check(bytes) === 'too-short') console.log('The download is not complete');
 *
 * @throws {PnmError} If the header is damaged, or this is no Netpbm file.
 */
export function check(bytes: Bytes): 'ok' | 'too-short' | 'too-long' | 'uncheckable' {
  const { raster, cursor } = readFirstHeader(bytes);
  if (isPlain(raster.header)) return 'uncheckable';
  const surplus = remaining(cursor) - rasterBytes(raster.header);
  if (surplus === 0) return 'ok';
  return surplus < 0 ? 'too-short' : 'too-long';
}
