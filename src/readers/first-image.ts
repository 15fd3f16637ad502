import { positionOf, QUOTED, remaining, textAt } from '../cursor.js';
import { reportTrailer, reportTrailingData } from '../decode/trailer.js';
import { PnmError } from '../errors.js';
import { rasterBytes } from '../header/magic.js';
import { magicAt } from '../header/signatures.js';
import type { Settings } from '../options.js';
import { type Raster, reportTruncated } from '../raster/raster.js';
import { AsyncDriver } from '../streams/async-driver.js';
import type { InputBuffer, Steps } from '../streams/input-buffer.js';
import type { AsyncSource, SignalLike } from '../streams/types.js';
import type { Image } from '../types.js';
import { ImageReader } from './image-reader.js';
import { lookAhead } from './steps.js';

/** Drops input until `end`, or until there is no more. */
export function* discard(input: InputBuffer, end: number): Steps<void> {
  if (input.length !== undefined) return input.seek(Math.min(end, input.length));
  do input.at = input.bytes.length;
  while (positionOf(input) < end && (yield* input.fill(Infinity)));
}

/** Gives the warnings that `decode` gives, which quote and count what follows the image. An error does not wait for that. */
export function* reportRest(input: InputBuffer, raster: Raster): Steps<void> {
  if (raster.requote) yield* input.peek(QUOTED);
  raster.requote?.(input);
  yield* lookAhead(input);
  if (!remaining(input) || magicAt(input.bytes, input.at)) return reportTrailer(input, raster);
  const isStrict = raster.report.mode === 'strict';
  if (!isStrict) yield* input.peek(QUOTED);
  const [text, position] = [textAt(input), positionOf(input)];
  if (!isStrict) yield* discard(input, Infinity);
  reportTrailingData(raster, text, position, isStrict ? input.length : positionOf(input));
}

/** Lends a reader that has read the first header. `use` reads that image, and then what follows it is reported. */
export function* withFirstImage<Result>(
  input: InputBuffer,
  settings: Settings,
  use: (reader: ImageReader) => Steps<Result>,
): Steps<Result> {
  const reader = new ImageReader(input, settings);
  yield* reader.readHeader();
  const raster = reader.raster as Raster;
  let result: Result;
  try {
    result = yield* use(reader);
  } catch (error) {
    // `decode` tells a short input from its length, before it meets anything odd among the samples.
    if (error instanceof PnmError && (error.code === 'BAD_SAMPLE' || error.code === 'NONSTANDARD')) {
      const end = raster.start + rasterBytes(raster.header);
      yield* discard(input, end);
      if (positionOf(input) < end) reportTruncated(raster, positionOf(input));
    }
    throw error;
  }
  yield* reportRest(input, raster);
  return result;
}

/** What `decode` would give for all of a source's bytes, without holding them all. */
export function decodeWhole(input: InputBuffer, settings: Settings): Steps<Image> {
  return withFirstImage(input, settings, (reader) => reader.readImage() as Steps<Image>);
}

/** The steps, and then what is left of the input, so that the source ends and closes as it would by itself. */
function* toTheEnd<Result>(input: InputBuffer, steps: Steps<Result>): Steps<Result> {
  const result = yield* steps;
  yield* discard(input, Infinity);
  return result;
}

/** Runs steps on a source that is ours to use up, and lets go of it whatever happens. */
export async function useUp<Result>(
  source: AsyncSource,
  signal: SignalLike | undefined,
  stepsFor: (input: InputBuffer) => Steps<Result>,
): Promise<Result> {
  const driver = new AsyncDriver(source, false, signal);
  try {
    return await driver.run(toTheEnd(driver.input, stepsFor(driver.input)));
  } finally {
    driver.release();
  }
}
