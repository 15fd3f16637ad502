// EXTRA_SEPARATOR: whitespace between the header and the first sample.
import { endOfBlanks } from '../boundaries.js';
import { found } from '../findings.js';
import { guessing, type Reading } from '../reading.js';

/** The reading without its first `count` bytes, if they are all whitespace. */
export function withoutSeparator(reading: Reading, count: number): Reading | undefined {
  const { body, bodyStart } = reading;
  if (count < 1 || endOfBlanks(body.subarray(0, count), 0) < count) return undefined;
  const message = `${count + 1} whitespace bytes follow the header, which shifts every sample; write exactly one`;
  return guessing(reading, found('EXTRA_SEPARATOR', bodyStart, message), {
    body: body.subarray(count),
    bodyStart: bodyStart + count,
  });
}
