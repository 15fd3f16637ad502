import { checkAttached } from '../arrays.js';
import { type Cursor, positionOf, remaining } from '../cursor.js';
import { isPlain, rasterBytes } from '../header/magic.js';
import { readSettings, type Settings, TRANSFORM_EACH } from '../options.js';
import { reportTextMode, settleLineEnds } from '../raster/crlf.js';
import { allocate, checkLimit, claimInto } from '../raster/output.js';
import { isBottomUp, planRaster, type Raster, reportTruncated, toImage } from '../raster/raster.js';
import { startParser } from '../raster/start-parser.js';
import { arraySink, isVerbatim } from '../strips/sample-sinks.js';
import type { DataOf, DecodeOptions, Image, Samples, SampleType } from '../types.js';
import { BYTE } from '../wasm/constants.js';
import { engineFor } from '../wasm/engine.js';
import { type Bytes, checkBytes, cursorOn, readHeaderAt } from './read-header.js';
import { readTrailer, type Wanted } from './trailer.js';

/** Decodes a raster, where the cursor holds all that is left of the input. */
function decodeRaster(raster: Raster, cursor: Cursor, settings: Settings, input: Uint8Array): Image {
  const { header, report } = raster;
  const { height } = header;
  const { into, mode, lendOutput } = settings;
  const plan = planRaster(raster, settings);
  if (!into) checkLimit(plan, height, settings.maxBytes, report, raster.start);
  const claimed = into && claimInto(plan, height, into, input);
  if (!settleLineEnds(raster, cursor)) reportTextMode(raster);

  const length = rasterBytes(header);
  const isShort = remaining(cursor) < length;
  if (isShort && mode !== 'recover') reportTruncated(raster, positionOf(cursor) + remaining(cursor));

  const bottomUp = isBottomUp(raster);
  const isViewable = isVerbatim(plan, bottomUp) && plan.size === BYTE && !isPlain(header) && !raster.isExpanded;
  if (!settings.copy && !into && isViewable && !isShort) {
    cursor.at += length;
    return toImage(raster, plan, cursor.bytes.subarray(cursor.at - length, cursor.at), cursor);
  }

  const data = claimed ?? allocate(plan, height, mode === 'recover', report.locate(raster.start), lendOutput);
  const engine = engineFor(data, cursor.bytes);
  const sink = arraySink(engine, plan, height, { data, bottomUp, isZeroed: !into });
  const parser = startParser(engine, raster, 0, height, sink);
  parser.feed(cursor);
  if (parser.need() > 0) parser.end(cursor);
  return toImage(raster, plan, data, cursor);
}

/** True if another image follows. */
function passTrailer(cursor: Cursor, raster: Raster, wanted: Wanted, { maxHeaderBytes }: Settings): boolean {
  // On a bare cursor the routine never yields. `runAtOnce` would pull the stream code into a page's first download.
  return remaining(cursor) > 0 && readTrailer(cursor, raster, wanted, maxHeaderBytes).next().value === true;
}

export function decodeBytes(input: Uint8Array, settings: Settings): Image {
  const cursor = cursorOn(input);
  const raster = readHeaderAt(cursor, settings);
  const image = decodeRaster(raster, cursor, settings, input);
  passTrailer(cursor, raster, 'first', settings);
  return image;
}

/**
 * Decodes the first image in the bytes of a PBM, PGM, PPM, PAM or PFM file. By default `data` has the file's own
 * numbers, top row first. If another image follows, `warnings` says so.
 *
 * @example
 * const { width, height, data } = decode(bytes, { type: 'uint8', color: 'rgba' });
 *
 * @throws {PnmError} If the file is damaged, is no Netpbm file, or passes a limit. Its `code` says which.
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 */
export function decode<Type extends SampleType = 'stored', Into extends Samples = never>(
  bytes: Bytes,
  options?: DecodeOptions<Type, Into>,
): Image<DataOf<Type, Into>> {
  return decodeBytes(checkBytes(bytes), readSettings(options)) as Image<DataOf<Type, Into>>;
}

function* decodeEach(input: Uint8Array, length: number, settings: Settings): Generator<Image, void> {
  const cursor = cursorOn(input);
  for (let more = true; more; ) {
    checkAttached(input, length);
    const raster = readHeaderAt(cursor, settings);
    const image = decodeRaster(raster, cursor, settings, input);
    more = passTrailer(cursor, raster, 'all', settings);
    yield image;
  }
}

/**
 * Decodes every image in the bytes of a Netpbm file, such as the frames of a video. Each is decoded when it is asked
 * for.
 *
 * @example
 * for (const frame of decodeAll(bytes)) console.log(frame.width, frame.height);
 *
 * @throws {PnmError} When the loop reaches an image that is damaged or passes a limit.
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 */
export function decodeAll<Type extends SampleType = 'stored', Into extends Samples = never>(
  bytes: Bytes,
  options?: DecodeOptions<Type, Into>,
): Generator<Image<DataOf<Type, Into>>, void> {
  const input = checkBytes(bytes);
  const settings = readSettings(options, TRANSFORM_EACH);
  return decodeEach(input, input.length, settings) as Generator<Image<DataOf<Type, Into>>, void>;
}
