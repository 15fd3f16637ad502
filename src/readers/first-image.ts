// For the calls that give one image of an input that is theirs to use up. They report what `decode` would.

import { positionOf } from '../cursor.js';
import { PnmError } from '../errors.js';
import { rasterBytes } from '../header/magic.js';
import type { Settings } from '../options.js';
import { reportTruncated } from '../raster/raster.js';
import { AsyncDriver } from '../streams/async-driver.js';
import { discard, type InputBuffer, type Routine } from '../streams/input-buffer.js';
import type { AsyncSource, SignalLike } from '../streams/types.js';
import type { Image } from '../types.js';
import { readHeader } from './between-images.js';
import type { RowReader } from './row-reader.js';

/** `decode` tells a short input from its length, before it meets anything odd among the samples. This does likewise. */
function* preferTruncated({ input, raster }: RowReader, error: unknown): Routine<void> {
  if (!(error instanceof PnmError) || (error.code !== 'BAD_SAMPLE' && error.code !== 'NONSTANDARD')) return;
  const end = raster.start + rasterBytes(raster.header);
  yield* discard(input, end);
  if (positionOf(input) < end) reportTruncated(raster, positionOf(input));
}

/** Reads the first header, lets `use` read all of that image's rows, and then reports what follows them. */
export function* withFirstImage<Result>(
  input: InputBuffer,
  settings: Settings,
  use: (rows: RowReader) => Routine<Result>,
): Routine<Result> {
  const rows = yield* readHeader(input, settings);
  let result: Result;
  try {
    result = yield* use(rows);
  } catch (error) {
    yield* preferTruncated(rows, error);
    throw error;
  }
  yield* rows.leave('first');
  return result;
}

/** What `decode` would give for all of a source's bytes, without holding them all. */
export function decodeWhole(input: InputBuffer, settings: Settings): Routine<Image> {
  return withFirstImage(input, settings, (rows) => rows.readImage(settings.into));
}

/** Runs the routine, and then reads what is left of the input, so that the source ends and closes as it would by itself. */
function* toTheEnd<Result>(input: InputBuffer, routine: Routine<Result>): Routine<Result> {
  const result = yield* routine;
  yield* discard(input, Infinity);
  return result;
}

/** Runs routines on a source, reads it to its end, and lets go of it whatever happens. */
export async function useUp<Result>(
  source: AsyncSource,
  signal: SignalLike | undefined,
  routineFor: (input: InputBuffer) => Routine<Result>,
): Promise<Result> {
  const driver = new AsyncDriver(source, false, signal);
  try {
    return await driver.run(toTheEnd(driver.input, routineFor(driver.input)));
  } finally {
    driver.close();
  }
}
