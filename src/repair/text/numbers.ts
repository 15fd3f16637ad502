// DECIMAL_NUMBERS and NOT_A_NUMBER: what programs print in place of a whole number.

import { QUOTED } from '../../cursor.js';
import { showText } from '../../errors.js';
import { fault } from '../../faults.js';
import { unitsToText } from '../../text.js';
import { type Finding, found } from '../findings.js';

export const DECIMAL: RegExp = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
/** As C libraries, old and new, and other languages spell them. The last is U+221E in UTF-8. */
const NOT_A_NUMBER = /^[-+]?([qs]?nan[qs]?(\(\w*\))?|1\.#(ind|[qs]nan)0*)$/i;
const INFINITY = /^[-+]?(inf(inity)?|1\.#inf0*|\xe2\x88\x9e)$/i;

/** Most words can be told from numbers by their first letter, which saves making a string of them. */
export const FIRST_CHARACTERS = '0123456789+-.iInNqQsS\xe2';

/** The value of a word, or undefined if it is no number of any kind. */
export function numberOf(word: string): number | undefined {
  if (DECIMAL.test(word)) return Number(word);
  if (INFINITY.test(word)) return word[0] === '-' ? -Infinity : Infinity;
  return NOT_A_NUMBER.test(word) ? Number.NaN : undefined;
}

/** As much of a word as a message quotes. */
export function wordAt(body: Uint8Array, start: number, end: number): string {
  return unitsToText(body.subarray(start, Math.min(end, start + QUOTED)));
}

export function decimalsFound(offset: number, word: string): Finding {
  const remedy = word.includes(',') ? 'format it in the C locale' : 'round each to an integer before printing it';
  return found('DECIMAL_NUMBERS', offset, fault(`Numbers are written like ${showText(word)}`, remedy));
}

export function notANumber(offset: number, word: string): Finding {
  const problem = `Some samples are ${showText(word)}`;
  const remedy = 'look for a division by zero or the root of a negative number, and clamp before printing';
  return found('NOT_A_NUMBER', offset, fault(problem, remedy));
}
