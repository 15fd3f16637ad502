// WRONG_MAXVAL and OUT_OF_RANGE.

import { arrayOfSize } from '../arrays.js';
import { textLength } from '../encode/plain-text.js';
import { encodeRows } from '../encode/rows.js';
import { fault } from '../faults.js';
import { isFromVips, isPlain, sampleSize } from '../header/magic.js';
import type { Header, Samples } from '../types.js';
import type { MemoryBudget } from './budget.js';
import { type Finding, found } from './findings.js';
import { isMuch, type Reading, withFix } from './reading.js';

/** For a maxval above 65535 that the samples really have. */
export function scaledDown({ header, start }: Reading): Finding {
  const what = fault(`The maxval is ${header.maxval}, but can be 65535 at most`, 'scale the samples to that');
  return found('WRONG_MAXVAL', start, what);
}

export function withSoundMaxval(header: Header): Header {
  return { ...header, maxval: Math.min(header.maxval, 65535) };
}

/** A number as a sample of the repaired file. What is no number becomes 0. */
export function soundSample(value: number, maxval: number): number {
  const clamped = value > 0 ? Math.min(value, maxval) : 0;
  return maxval > 65535 ? Math.floor((clamped * 65535 + Math.floor(maxval / 2)) / maxval) : clamped;
}

/** A sound raster of the samples that `fill` puts in. A fix drops libvips's comment, so its rows are turned over. */
export function newRaster(stated: Header, budget: MemoryBudget, fill: (data: Samples) => void): Uint8Array {
  const header = withSoundMaxval(stated);
  const count = header.width * header.height * header.channels;
  budget.take(count * sampleSize(header));
  const data = new (arrayOfSize(sampleSize(header)))(count);
  fill(data);
  budget.take(isPlain(header) ? textLength(header, data) : data.byteLength);
  return encodeRows({
    header: { ...header, rowOrder: 'bottom-first' },
    pixels: { ...header, data },
    isWhole: isFromVips(header),
  });
}

/** The readings of a raw raster's maxval. One above 65535 cannot be taken as it is. */
export function maxvalReadings(reading: Reading): Reading[] {
  const { header, start } = reading;
  const { maxval } = header;
  const readings = maxval > 65535 ? [] : [reading];
  if (maxval === 256 || maxval === 65536) {
    const problem = `The maxval is ${maxval}, which counts the values`;
    const remedy = `write ${maxval - 1}, the highest of them`;
    const lowered = { ...header, maxval: maxval - 1 };
    readings.push(withFix(reading, found('WRONG_MAXVAL', start, fault(problem, remedy)), { header: lowered }));
  }
  if (maxval > 65535) {
    readings.push(withFix(reading, scaledDown(reading), { storage: { bits: 32, isLittleEndian: false } }));
  }
  return readings;
}

export function noSeparator(offset: number): Finding {
  const what = fault('The samples follow the maxval with no whitespace between', 'write a line feed after it');
  return found('WRONG_MAXVAL', offset, what);
}

/** For a maxval with no whitespace after it, where the first sample was taken for that whitespace. */
export function withSeparatorAsSample(reading: Reading): Reading {
  const { body, bodyStart } = reading;
  const longer = new Uint8Array(body.buffer, body.byteOffset - 1, body.length + 1);
  return withFix(
    reading,
    { ...noSeparator(bodyStart - 1), needsEvidence: true },
    { body: longer, bodyStart: bodyStart - 1 },
  );
}

/** For plain samples that are nearly all above maxval, as a thermal camera's counts are. */
export function withRaisedMaxval(reading: Reading, highest: number): Reading {
  const { header, start } = reading;
  const maxval = 2 ** Math.ceil(Math.log2(highest + 1)) - 1;
  const what = fault(`The maxval is ${header.maxval}, but the samples run up to ${highest}`, `write ${maxval}`);
  return withFix(reading, found('WRONG_MAXVAL', start, what), { header: { ...header, maxval } });
}

/** The samples that lie outside 0 to maxval: how many there are, and the first of them. */
export interface Outliers {
  count: number;
  offset: number;
  example: number;
}

export function outOfRange({ count, offset, example }: Outliers, all: number, maxval: number): Finding {
  const cause = `${count} of ${all} samples, such as ${example}, lie outside 0 to ${maxval}`;
  if (!isMuch(count, all)) return found('OUT_OF_RANGE', offset, fault(cause, 'clamp each before writing it'));
  const remedy = 'scale them to that range, or write the maxval that they have';
  return found('OUT_OF_RANGE', offset, fault(`${cause}, which is too many to clamp`, remedy), false);
}
