// EXTRA_SEPARATOR and TEXT_IN_RASTER: whitespace or text between the header and the first raw sample.
import { LF, SPACE } from '../../cursor.js';
import { fault } from '../../faults.js';
import { isFloat } from '../../header/magic.js';
import { unitsToText } from '../../text.js';
import { endOfBlanks } from '../boundaries.js';
import { suspected } from '../findings.js';
import { quoteLine } from '../header.js';
import { seamOf, wholeRowsOf } from '../picture/picture.js';
import { guessing, type Reading, skipping } from '../reading.js';
import { pictureOf, rowBytesOf, storageOf } from './storage.js';

const LEAST_SEAM_ROWS = 12;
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
  return guessing(reading, { ...finding, guess: !endsHeaderLine }, skipping(reading, count));
}

/** True if the first `count` bytes are far less like those a row below them than the picture's bytes are. */
function isForeign(reading: Reading, count: number): boolean {
  const { body } = reading;
  const rowBytes = rowBytesOf(reading);
  const sampleBytes = Math.ceil(storageOf(reading).bits / 8);
  if (count === 0 || body.length < count + 2 * rowBytes) return false;
  const meanOver = (from: number, to: number, step: number): number => {
    let sum = 0;
    for (let at = from; at < to; at += step) sum += Math.abs(body[at] - body[at + rowBytes]);
    return sum / Math.ceil((to - from) / step);
  };
  return meanOver(0, count, 1) > 2 * meanOver(count, count + rowBytes, sampleBytes) + 8;
}

/** A picture's left and right edges differ more than neighbouring pixels do, which shows where its rows begin. */
function hasClearerSeam(shifted: Reading, reading: Reading): boolean {
  const picture = pictureOf(shifted);
  return wholeRowsOf(picture) >= LEAST_SEAM_ROWS && seamOf(picture) > 2 * seamOf(pictureOf(reading));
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
  return isForeign(reading, count) || hasClearerSeam(shifted, reading) ? [shifted] : [reading];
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
    readings.push(
      guessing(
        reading,
        suspected('TEXT_IN_RASTER', bodyStart, fault(problem, remedy)),
        skipping(reading, line.lastIndex),
      ),
    );
  }
  return readings;
}
