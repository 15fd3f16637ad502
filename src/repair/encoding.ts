// TEXT_ENCODING: a byte-order mark, or UTF-16.

import { type ByteOrder, toUnits } from '../cursor.js';
import { fault } from '../faults.js';
import { UTF8_MARK, utf16OrderOf } from '../header/signatures.js';
import { toUtf8, unitsToText } from '../text.js';
import type { MemoryBudget } from './budget.js';
import { type Finding, found } from './findings.js';

export interface Unencoded {
  bytes: Uint8Array;
  /** Where one of these bytes stood in the input. */
  locate(offset: number): number;
  finding?: Finding;
  isUtf16?: boolean;
}

/** Without a mark, a log in UTF-16 shows by the zeros between its letters. */
function orderOf(input: Uint8Array): ByteOrder | undefined {
  const order = utf16OrderOf(input[0], input[1]);
  if (order) return order;
  const head = unitsToText(input.subarray(0, 8));
  if (/^([ -~]\0){4}/.test(head)) return 'little';
  return /^(\0[ -~]){4}/.test(head) ? 'big' : undefined;
}

/** How many UTF-16 code units these UTF-8 bytes stand for. */
function countUnits(bytes: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) {
    const beginsCharacter = (bytes[at] & 0xc0) !== 0x80;
    if (beginsCharacter) count += bytes[at] >= 0xf0 ? 2 : 1;
  }
  return count;
}

function undoUtf16(input: Uint8Array, order: ByteOrder, budget: MemoryBudget): Unencoded {
  const { held } = budget;
  budget.take(input.length);
  const marked = toUnits(input, order);
  const markUnits = marked[0] === 0xfeff ? 1 : 0;
  const units = marked.subarray(markUnits);
  const isAscii = units.every((unit) => unit < 128);
  // Any other text needs a string, at two bytes a character, and then its UTF-8, at up to three.
  budget.take(units.length * (isAscii ? 1 : 5));
  const bytes = isAscii ? new Uint8Array(units) : toUtf8(unitsToText(units));
  budget.held = held + bytes.length;

  const locate = (offset: number): number =>
    Math.min((markUnits + countUnits(bytes.subarray(0, offset))) * 2, input.length);
  const problem = "The file is UTF-16, as PowerShell's > makes it";
  const remedy = 'have the program write the file itself, or redirect in cmd or PowerShell 7.4';
  return { bytes, locate, finding: found('TEXT_ENCODING', 0, fault(problem, remedy)), isUtf16: true };
}

export function undoEncoding(input: Uint8Array, budget: MemoryBudget): Unencoded {
  if (unitsToText(input.subarray(0, 3)) === UTF8_MARK) {
    const problem = 'The file begins with a UTF-8 byte-order mark';
    const remedy = 'write it as ASCII, or as UTF-8 with no mark';
    return {
      bytes: input.subarray(3),
      locate: (offset) => offset + 3,
      finding: found('TEXT_ENCODING', 0, fault(problem, remedy)),
    };
  }
  const order = orderOf(input);
  return order ? undoUtf16(input, order, budget) : { bytes: input, locate: (offset) => offset };
}

export function ruinedByUtf16(): Finding {
  const problem = 'The file is UTF-16, which ruins raw samples';
  const remedy = 'have the program write the file itself, in binary';
  return found('TEXT_ENCODING', 0, fault(problem, remedy), false);
}
