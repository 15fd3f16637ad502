// CRLF: a raw file that was written in text mode.

import { CR, LF } from '../../cursor.js';
import { fault } from '../../faults.js';
import { countPairs } from '../../raster/crlf.js';
import type { MemoryBudget } from '../budget.js';
import { type Finding, found } from '../findings.js';
import { guessing, type Reading, skipping } from '../reading.js';

const CAUSE = 'Windows text mode has put a CR before each LF';
const REMEDY = "open the file in binary mode ('wb', std::ios::binary)";

function collapsed(body: Uint8Array, budget: MemoryBudget): Uint8Array {
  const result = budget.newBytes(body.length);
  let length = 0;
  for (let at = 0; at < body.length; at++) {
    if (body[at] !== CR || body[at + 1] !== LF) result[length++] = body[at];
  }
  return result.subarray(0, length);
}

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

export function textMode({ bodyStart }: Reading): Finding {
  return found('CRLF', bodyStart - 1, fault(CAUSE, REMEDY));
}

/** Where the header ends in CR LF, the reading as it stands is not among the results. */
export function lineEndReadings(reading: Reading, budget: MemoryBudget): Reading[] {
  const guess = textMode(reading);
  const rest = skipping(reading, splitsPair(reading) ? 1 : 0);
  const asItIs = splitsPair(reading) ? guessing(reading, guess, rest) : reading;
  const isExpanded = (splitsPair(reading) || hasOnlyPairs(reading.head)) && hasOnlyPairs(rest.body);
  if (!isExpanded) return [asItIs];
  return [guessing(reading, guess, { ...rest, body: collapsed(rest.body, budget) }), asItIs];
}
