// CRLF: a raw file that was written in text mode.

import { CR, LF } from '../../cursor.js';
import { fault } from '../../faults.js';
import { countPairs, dropAddedCrs } from '../../raster/crlf.js';
import type { MemoryBudget } from '../budget.js';
import { type Finding, found } from '../findings.js';
import { type Reading, skipping, withFix } from '../reading.js';

/** It has line ends, and all of them are CR LF. */
function hasOnlyPairs(bytes: Uint8Array): boolean {
  return (countPairs(bytes, 0) ?? 0) > 0;
}

/** The header's last line ends in a CR, and the LF has been taken for a sample. */
function splitsPair({ head, body }: Reading): boolean {
  return head.at(-1) === CR && body[0] === LF;
}

export function endsInCrLf(reading: Reading): boolean {
  return reading.header.magic === 'P7' ? reading.head.at(-2) === CR : splitsPair(reading);
}

export function textMode({ bodyStart }: Reading, isExpanded: boolean): Finding {
  const problem = isExpanded ? 'Windows text mode has put a CR before each LF' : 'The header ends in CR LF';
  const remedy = isExpanded
    ? "open the file in binary mode ('wb', std::ios::binary)"
    : 'end it in LF alone, in binary mode';
  return found('CRLF', bodyStart - 1, fault(problem, remedy));
}

/** Where the header ends in CR LF, the reading as it stands is not among the results. */
export function lineEndReadings(reading: Reading, budget: MemoryBudget): Reading[] {
  const rest = skipping(reading, splitsPair(reading) ? 1 : 0);
  const asItIs = splitsPair(reading) ? withFix(reading, textMode(reading, false), rest) : reading;
  const isExpanded = (splitsPair(reading) || hasOnlyPairs(reading.head)) && hasOnlyPairs(rest.body);
  if (!isExpanded) return [asItIs];
  budget.take(rest.body.length);
  return [withFix(reading, textMode(reading, true), { ...rest, body: dropAddedCrs(rest.body.slice()) }), asItIs];
}
