// EXTRA_SEPARATOR and TEXT_IN_RASTER: whitespace, a NUL or text between the header and the first raw sample.

import { endOfBlanks, LF, SPACE } from '../../cursor.js';
import { fault } from '../../faults.js';
import { isFloat } from '../../header/magic.js';
import { unitsToText } from '../../text.js';
import { suspected } from '../findings.js';
import { quoteLine } from '../header.js';
import { Comparison, stepAt } from '../picture/breaks.js';
import { differenceAt, MOST_SEAMS, spreadOver, wholeRowsOf } from '../picture/picture.js';
import { type Reading, skipping, withFix } from '../reading.js';
import { pictureOf, rowBytesOf, storageOf } from './storage.js';

/** By so many deviations, more rows must have their seam at one start than at the other. */
const CLEAR_SEAM = 4;
const LEAST_FOREIGN_BYTES = 4;
const MOST_BLANKS = 8;
const MOST_LINES = 8;
const MOST_TEXT_BYTES = 2048;

/** The reading without its first `count` bytes, if they are all whitespace. */
export function withoutSeparator(reading: Reading, count: number): Reading | undefined {
  const { head, body, bodyStart } = reading;
  if (count < 1 || endOfBlanks(body.subarray(0, count), 0) < count) return undefined;
  const problem = `${count + 1} whitespace bytes follow the header, which shifts every sample`;
  const finding = suspected('EXTRA_SEPARATOR', bodyStart, fault(problem, 'write exactly one'));
  // A space before the header's last line feed is surely no sample. Any other whitespace could be one.
  const endsHeaderLine = count === 1 && head.at(-1) === SPACE && body[0] === LF;
  return withFix(reading, { ...finding, needsEvidence: !endsHeaderLine }, skipping(reading, count));
}

/** True if `count` bytes from `start` on are far less like those in the next row, up or down, than the picture's bytes are. */
function isForeign(reading: Reading, count: number, start: number = 0): boolean {
  const { body } = reading;
  const rowBytes = rowBytesOf(reading);
  if (count === 0 || body.length < count + 2 * rowBytes) return false;
  const toNextRow = start === 0 ? -rowBytes : rowBytes;
  const meanOver = (from: number, length: number): number =>
    differenceAt({ at: (at) => body[at] }, spreadOver(from, from + length), toNextRow);
  return meanOver(start, count) > 2 * meanOver(start === 0 ? count : start - rowBytes, rowBytes) + 8;
}

/**
 * Where the picture shows so many surplus bytes to lie. Its left and right edges differ more than neighbouring pixels do,
 * which shows where its rows begin. Failing that, several bytes that are unlike their neighbours do.
 */
export function placeOfSurplus(reading: Reading, count: number): 'before' | 'after' | undefined {
  const [early, late] = [reading, { ...reading, ...skipping(reading, count) }].map(pictureOf);
  const seams = new Comparison();
  for (const row of spreadOver(1, wholeRowsOf(late), MOST_SEAMS))
    seams.add(stepAt(late, row * late.rowSamples), stepAt(early, row * late.rowSamples));
  // A start inside a sample makes noise of it, and so a step at every place.
  if (count % Math.ceil(storageOf(reading).bits / 8) === 0 && Math.abs(seams.lead) > CLEAR_SEAM)
    return seams.lead > 0 ? 'before' : 'after';
  const isBefore = isForeign(reading, count);
  const isAfter = isForeign(reading, count, reading.body.length - count);
  if (count < LEAST_FOREIGN_BYTES || isBefore === isAfter) return undefined;
  return isBefore ? 'before' : 'after';
}

/** For a length that proves nothing: where the samples may begin, judged by the first bytes alone. */
export function likelyStarts(reading: Reading): Reading[] {
  const blanks = endOfBlanks(reading.body.subarray(0, MOST_BLANKS), 0);
  const shifted = withoutLines(reading).at(-1) ?? withoutSeparator(reading, blanks);
  if (!shifted) return [reading];
  const count = shifted.bodyStart - reading.bodyStart;
  // Low bytes are noise, so the tests below fail on floats and words. For those, the whole picture decides later.
  const { magic, maxval } = reading.header;
  if (isFloat(magic) || (maxval > 255 && maxval < 65535 && count % 2 === 1)) return [reading, shifted];
  const isNoSample = reading.body[0] > maxval && magic !== 'P4';
  return isNoSample || isForeign(reading, count) || placeOfSurplus(reading, count) === 'before' ? [shifted] : [reading];
}

/** A reading for each comment or line of words at the body's start, without that line and those before it. */
export function withoutLines(reading: Reading): Reading[] {
  const { body, bodyStart } = reading;
  const text = unitsToText(body.subarray(0, MOST_TEXT_BYTES));
  const line = /[\t-\r ]*(#[^\0\n]*|[\t\r -~]*)\n/y;
  const readings: Reading[] = [];
  for (let match = line.exec(text); match && readings.length < MOST_LINES; match = line.exec(text)) {
    if (!/^#|[a-z]{3}/i.test(match[1])) break;
    const quoted = quoteLine(body, endOfBlanks(body, 0));
    const problem = `Text such as ${quoted} stands between the header and the samples`;
    const remedy = "put comments before the header's last number, and print messages to standard error";
    const fix = suspected('TEXT_IN_RASTER', bodyStart, fault(problem, remedy));
    readings.push(withFix(reading, fix, skipping(reading, line.lastIndex)));
  }
  return readings;
}
