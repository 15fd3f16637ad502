// Finds the reading of a raw raster that makes its length come out exactly.
import { CR, LF } from '../../cursor.js';
import { rasterBytes } from '../../header/magic.js';
import { endOfBlanks } from '../boundaries.js';
import { KINDS } from '../findings.js';
import { withHeight } from '../length.js';
import { maxvalLine, otherChannels } from '../magic.js';
import { maxvalReadings } from '../maxval.js';
import type { Reading } from '../reading.js';
import { endsInCrLf, lineEndReadings } from './line-ends.js';
import { packedBits } from './packed-bits.js';
import { withoutSeparator } from './separator.js';
import { undoUtf8 } from './utf8.js';

export function rowBytesOf({ header, sampleBytes }: Reading): number {
  return sampleBytes ? Math.ceil(header.width * header.channels * sampleBytes) : rasterBytes(header, 1);
}

export function lengthOf(reading: Reading): number {
  return rowBytesOf(reading) * reading.header.height;
}

/** The body's length, and the same without a last line end, which is ordinary after a raster. */
function lengthsOf({ body }: Reading): number[] {
  const lineEnd = body.at(-1) !== LF ? 0 : body.at(-2) === CR ? 2 : 1;
  return [0, 1, 2].filter((count) => count <= lineEnd).map((count) => body.length - count);
}

function exactFit(reading: Reading): Reading | undefined {
  const expected = lengthOf(reading);
  const lengths = lengthsOf(reading);
  if (lengths.includes(expected)) return reading;
  return lengths.map((length) => withoutSeparator(reading, length - expected)).find(Boolean);
}

function heightFit(reading: Reading): Reading | undefined {
  const rowBytes = rowBytesOf(reading);
  const fits = lengthsOf(reading).map((length) => {
    const shifted = length % rowBytes ? withoutSeparator(reading, length % rowBytes) : reading;
    return shifted && withHeight(shifted, Math.floor(length / rowBytes));
  });
  return fits.find(Boolean);
}

/** The fewest guesses win, and then the earliest kinds. */
function best(readings: (Reading | undefined)[]): Reading | undefined {
  const costOf = ({ guesses }: Reading): number =>
    guesses.reduce((sum, { kind }) => sum + 100 + KINDS.indexOf(kind as never), 0);
  return readings.filter((reading) => reading !== undefined).sort((first, second) => costOf(first) - costOf(second))[0];
}

/** The reading as it stands, if the decoder would take it: whitespace may follow. */
export function soundFit(reading: Reading, head: Uint8Array): Reading | undefined {
  const { body, header } = reading;
  const expected = lengthOf(reading);
  if (header.maxval > 65535 || endOfBlanks(body, expected) !== body.length) return undefined;
  if (body.length === expected) return reading;
  if (endsInCrLf(reading, head)) return undefined;
  // Blanks at both ends mean that the last samples only look like blanks, unless they are mere line ends.
  const isLineEnd = body[body.length - 1] === LF && body.subarray(expected).every((byte) => byte === LF || byte === CR);
  return (!isLineEnd && withoutSeparator(reading, body.length - expected)) || reading;
}

export interface RawFits {
  exact: Reading | undefined;
  /** Whole rows, but not as many as the header says. */
  byHeight: Reading | undefined;
  /** What there is evidence for, though it may not fit. */
  likely: Reading;
}

export function fitRaw(reading: Reading, head: Uint8Array): RawFits {
  const unexpanded = lineEndReadings(reading, head);
  const undone = unexpanded.flatMap((each) => undoUtf8(each) ?? []);
  const bodies = [...unexpanded, ...undone.map((each) => each.reading)];
  const formats = bodies.flatMap((each) => [each, ...otherChannels(each), ...maxvalLine(each), ...packedBits(each)]);
  // Nearly any length is whole rows in some format, so a height is guessed only for the header's own.
  const evident = undone.some(({ isSure }) => isSure) ? undone.map((each) => each.reading) : bodies;
  return {
    exact: best(formats.flatMap(maxvalReadings).map(exactFit)),
    byHeight: best(evident.flatMap(maxvalReadings).map(heightFit)),
    likely: maxvalReadings(evident[0])[0],
  };
}
