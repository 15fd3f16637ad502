// WRONG_MAXVAL and OUT_OF_RANGE.
import { isPlain } from '../header/magic.js';
import { type Finding, found } from './findings.js';
import { guessing, type Reading } from './reading.js';

/** For a maxval above 65535 that the samples really have. */
export function scaledDown({ header, start }: Reading): Finding {
  return found(
    'WRONG_MAXVAL',
    start,
    `The maxval is ${header.maxval}, but can be 65535 at most; scale the samples to that`,
  );
}

export function scaleDown(sample: number, maxval: number): number {
  return Math.floor((sample * 65535 + Math.floor(maxval / 2)) / maxval);
}

/** The readings of a raw raster's maxval. One above 65535 cannot be taken as it is. */
export function maxvalReadings(reading: Reading): Reading[] {
  const { header, start } = reading;
  const { maxval } = header;
  const readings = maxval > 65535 ? [] : [reading];
  if (maxval === 256 || maxval === 65536) {
    const message = `The maxval is ${maxval}, which counts the values; write ${maxval - 1}, the highest of them`;
    readings.push(
      guessing(reading, found('WRONG_MAXVAL', start, message), { header: { ...header, maxval: maxval - 1 } }),
    );
  }
  if (maxval > 65535 && !isPlain(header)) readings.push(guessing(reading, scaledDown(reading), { sampleBytes: 4 }));
  return readings;
}

export function outOfRange(offset: number, sample: number, maxval: number): Finding {
  return found(
    'OUT_OF_RANGE',
    offset,
    `Samples such as ${sample} lie outside 0 to ${maxval}; clamp each before writing it`,
  );
}
