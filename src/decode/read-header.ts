import { asBytes, kindOf } from '../arrays.js';
import { type Cursor, positionOf, remaining, toUnits } from '../cursor.js';
import { type Locate, Report } from '../errors.js';
import { isPlain, rasterBytes } from '../header/magic.js';
import { HeaderScanner } from '../header/scanner.js';
import { utf16HighByte } from '../header/signatures.js';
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
export function openInput(bytes: Uint8Array, limit?: number): Cursor {
  const high = utf16HighByte(bytes[0], bytes[1]);
  return { bytes: high === undefined ? bytes : toUnits(bytes.subarray(0, limit), high), at: 0, base: 0 };
}

export function startScanner(cursor: Cursor, settings: Settings): HeaderScanner {
  const report = openReport(cursor, settings.mode);
  return new HeaderScanner(report, positionOf(cursor), settings.maxHeaderBytes, cursor.bytes.BYTES_PER_ELEMENT);
}

export function toRaster({ header, report, endsInCr }: HeaderScanner, cursor: Cursor): Raster {
  return { header, report, endsInCr, start: positionOf(cursor) };
}

export function scanRaster(cursor: Cursor, settings: Settings): Raster {
  const scanner = startScanner(cursor, settings);
  if (!scanner.scan(cursor)) scanner.truncated(cursor);
  return toRaster(scanner, cursor);
}

function scanFirst(bytes: Bytes, options?: DecodeOptions): [Raster, Cursor] {
  const settings = readCommonSettings(options);
  const cursor = openInput(checkBytes(bytes), settings.maxHeaderBytes + 4);
  return [scanRaster(cursor, settings), cursor];
}

/** The first header. The raster need not be there, and WebAssembly is not started. */
export function decodeHeader(bytes: Bytes, options?: DecodeOptions): Header {
  const [raster, cursor] = scanFirst(bytes, options);
  settleLineEnds(raster, cursor);
  return raster.header;
}

/** Holds the input's length against its first header, without reading a sample. */
export function check(bytes: Bytes): 'ok' | 'too-short' | 'too-long' | 'uncheckable' {
  const [{ header }, cursor] = scanFirst(bytes);
  if (isPlain(header)) return 'uncheckable';
  const surplus = remaining(cursor) - rasterBytes(header);
  return surplus < 0 ? 'too-short' : surplus > 0 ? 'too-long' : 'ok';
}

const doubled: Locate = (position) => position * 2;

/** The report for the image at the cursor. At the start of UTF-16 input, this warns and passes the mark. */
export function openReport(cursor: Cursor, mode: Mode): Report {
  if (cursor.bytes.BYTES_PER_ELEMENT === 1) return new Report(mode);
  const report = new Report(mode, doubled);
  if (!cursor.base && !cursor.at) {
    report.warn('TEXT_ENCODING', "The input is UTF-16 (PowerShell's >); save it as ASCII", 0);
    if (cursor.bytes[0] === 0xfeff) cursor.at++;
  }
  return report;
}
