// WRONG_HEIGHT, WRONG_WIDTH, TRUNCATED and TRAILING_DATA: too much or too little, counted in bytes or in samples.

import { isBlank } from '../cursor.js';
import { fault } from '../faults.js';
import { describeSize, MAX_DIMENSION } from '../header/magic.js';
import { countOf } from '../text.js';
import { isNumerals } from './boundaries.js';
import { found, suspected } from './findings.js';
import { type LengthFit, type Reading, withFix } from './reading.js';

function isDimension(count: number): boolean {
  return Number.isInteger(count) && count >= 1 && count <= MAX_DIMENSION;
}

/** The reading with the height that fits, if that is a whole number. */
export function withHeight(reading: Reading, height: number): Reading | undefined {
  if (!isDimension(height)) return undefined;
  const problem = `The header says ${countOf(reading.header.height, 'row')}, but the file has ${height}`;
  const fix = suspected('WRONG_HEIGHT', reading.start, fault(problem, 'write the height once all rows are known'));
  return withFix(reading, fix, { header: { ...reading.header, height } });
}

/** The same for the width. With only a row or two, nearly any length would fit. */
export function withWidth(reading: Reading, width: number): Reading | undefined {
  if (!isDimension(width) || reading.header.height < 3) return undefined;
  const problem = `The header says ${countOf(reading.header.width, 'pixel')} a row, but the file has ${width}`;
  const fix = suspected(
    'WRONG_WIDTH',
    reading.start,
    fault(problem, "write the rows' true width, and do not pad them"),
  );
  return withFix(reading, fix, { header: { ...reading.header, width } });
}

/** A width that is a multiple or a fraction of the stated one more likely means other channels or sample sizes. */
export function fitOfWidth({ header }: Reading, stated: Reading): LengthFit {
  const ratio = Math.max(header.width, stated.header.width) / Math.min(header.width, stated.header.width);
  return Number.isInteger(ratio) ? 'by chance' : 'other width';
}

export function cutShort(reading: Reading, missing: string): Reading {
  const { header, bodyStart, body } = reading;
  const problem = `The file ends ${missing} short of ${describeSize(header)}`;
  const remedy = 'let the program finish, and close the file';
  return withFix(reading, suspected('TRUNCATED', bodyStart + body.length, fault(problem, remedy)));
}

/** The reading without the zero bytes that follow a text, as where a whole buffer was written. */
export function withoutZeros(reading: Reading): Reading {
  const { body, bodyStart } = reading;
  const end = body.indexOf(0);
  const text = body.subarray(0, end);
  if (end < 0 || !isNumerals(text) || !body.subarray(end).every((byte) => byte === 0 || isBlank(byte))) return reading;
  const problem = `The samples are followed by ${countOf(body.length - end, 'zero byte')}`;
  const what = fault(problem, 'write only the filled part of the buffer');
  return withFix(reading, found('TRAILING_DATA', bodyStart + end, what), { body: text });
}

export function withLeftOver(reading: Reading, offset: number, surplus: string, fixed: boolean): Reading {
  const problem = `The file has ${surplus} left over after ${describeSize(reading.header)}`;
  const what = fault(problem, "write nothing after the samples, and check the header's size");
  return withFix(reading, { ...found('TRAILING_DATA', offset, what, fixed), needsEvidence: fixed });
}
