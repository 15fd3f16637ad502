import { checkAttached } from '../arrays.js';
import { type Cursor, positionOf, remaining } from '../cursor.js';
import { isPlain, rasterBytes } from '../header/format.js';
import { readSettings, type Settings } from '../options.js';
import { allocate, checkLimit, claimInto } from '../raster/output.js';
import { type Frame, isBottomUp, planFrame, reportTruncated, toImage } from '../raster/raster.js';
import { startRaster } from '../raster/start.js';
import { arrayIntake, isVerbatim } from '../strips/intake.js';
import type { DataOf, DecodeOptions, Image, Samples, SampleType } from '../types.js';
import { BYTE } from '../wasm/constants.js';
import { engineFor } from '../wasm/engine.js';
import { settleLineEnds } from './line-ends.js';
import { type Bytes, checkBytes, openInput, scanFrame } from './open.js';
import { nextImageFollows, reportTrailer } from './trailer.js';

/** Decodes a frame's raster, where the cursor holds all that is left of the input. */
function decodeFrame(frame: Frame, cursor: Cursor, settings: Settings, input: Uint8Array): Image {
  const { header, report } = frame;
  const { height } = header;
  const { into } = settings;
  const plan = planFrame(frame, settings);
  if (!into) checkLimit(plan, height, settings.maxBytes, report, frame.start);
  const claimed = into && claimInto(plan, height, into, input);
  settleLineEnds(frame, cursor);

  const length = rasterBytes(header);
  const isShort = remaining(cursor) < length;
  if (isShort && settings.mode !== 'recover') reportTruncated(frame, positionOf(cursor) + remaining(cursor));

  const bottomUp = isBottomUp(frame, settings);
  const isViewable = isVerbatim(plan, bottomUp) && plan.size === BYTE && !isPlain(header) && !frame.isExpanded;
  if (!settings.copy && !into && isViewable && !isShort) {
    cursor.at += length;
    return toImage(frame, plan, cursor.bytes.subarray(cursor.at - length, cursor.at), cursor);
  }

  const data = claimed ?? allocate(plan, height, settings.mode === 'recover', report.locate(frame.start));
  const engine = engineFor(data, cursor.bytes);
  const intake = arrayIntake(engine, plan, height, { data, bottomUp, isZeroed: !into });
  const raster = startRaster(engine, frame, 0, height, intake);
  raster.feed(cursor);
  if (raster.need()) raster.end(cursor);
  return toImage(frame, plan, data, cursor);
}

export function decodeBytes(input: Uint8Array, settings: Settings): Image {
  const cursor = openInput(input);
  const frame = scanFrame(cursor, settings);
  const image = decodeFrame(frame, cursor, settings, input);
  reportTrailer(cursor, frame);
  return image;
}

/** Decodes the first image. */
export function decode<Type extends SampleType = 'stored', Into extends Samples = never>(
  bytes: Bytes,
  options?: DecodeOptions<Type, Into>,
): Image<DataOf<Type, Into>> {
  return decodeBytes(checkBytes(bytes), readSettings(options)) as Image<DataOf<Type, Into>>;
}

function* decodeEach(input: Uint8Array, length: number, settings: Settings): Generator<Image, void> {
  const cursor = openInput(input);
  for (let more = true; more; ) {
    checkAttached(input, length);
    const frame = scanFrame(cursor, settings);
    const image = decodeFrame(frame, cursor, settings, input);
    more = nextImageFollows(cursor, frame, cursor.bytes.length);
    yield image;
  }
}

/** Every image of the input, each decoded when it is asked for. */
export function decodeAll<Type extends SampleType = 'stored', Into extends Samples = never>(
  bytes: Bytes,
  options?: DecodeOptions<Type, Into>,
): Generator<Image<DataOf<Type, Into>>, void> {
  const input = checkBytes(bytes);
  return decodeEach(input, input.length, readSettings(options)) as Generator<Image<DataOf<Type, Into>>, void>;
}
