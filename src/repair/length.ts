// WRONG_HEIGHT, TRUNCATED, TRAILING_DATA and LIMIT_EXCEEDED: too much or too little, counted in bytes or in samples.
import { describeSize, MAX_DIMENSION } from '../header/magic.js';
import type { Header } from '../types.js';
import { type Finding, found } from './findings.js';
import { guessing, type Reading } from './reading.js';

/** The reading with the height that fits, if there is a whole number of `rows`. */
export function withHeight(reading: Reading, rows: number): Reading | undefined {
  if (!Number.isInteger(rows) || rows < 1 || rows > MAX_DIMENSION) return undefined;
  const message = `The header says ${reading.header.height} rows, but there are ${rows}; write the height once all rows are known`;
  return guessing(reading, found('WRONG_HEIGHT', reading.start, message), {
    header: { ...reading.header, height: rows },
  });
}

export function truncated({ header, bodyStart, body }: Reading, missing: string): Finding {
  const message = `The file ends ${missing} short of ${describeSize(header)}, and what is missing becomes zeros; let the program finish, and close the file`;
  return found('TRUNCATED', bodyStart + body.length, message);
}

export function leftOver({ header }: Reading, offset: number, surplus: string): Finding {
  const message = `${surplus} are left over after ${describeSize(header)}; write nothing after the samples, and check the header's size`;
  return found('TRAILING_DATA', offset, message);
}

export function tooLarge(header: Header, offset: number, maxBytes: number): Finding {
  return found(
    'LIMIT_EXCEEDED',
    offset,
    `Repairing ${describeSize(header)} needs more than maxBytes (${maxBytes}); raise it`,
    false,
  );
}
