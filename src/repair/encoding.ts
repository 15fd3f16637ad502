// TEXT_ENCODING: a byte-order mark, or UTF-16.

import { type ByteOrder, wordOf } from '../cursor.js';
import { fault } from '../faults.js';
import { isUtf16Mark, UTF8_MARK, utf16OrderOf } from '../header/signatures.js';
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

function undoUtf16(input: Uint8Array, order: ByteOrder, budget: MemoryBudget): Unencoded {
  const { held } = budget;
  // The string takes as much as the input, and its UTF-8 up to half as much again.
  budget.take(input.length * 2.5);
  const bytes = toUtf8(new TextDecoder(order === 'big' ? 'utf-16be' : 'utf-16le').decode(input));
  const markUnits = isUtf16Mark(wordOf(input[0], input[1], order)) ? 1 : 0;
  budget.held = held + bytes.length;

  const locate = (offset: number): number =>
    Math.min((markUnits + new TextDecoder().decode(bytes.subarray(0, offset)).length) * 2, input.length);
  const problem = "The file is UTF-16, as PowerShell's > makes it";
  const remedy = 'have the program write the file itself, or redirect in cmd or PowerShell 7.4';
  return { bytes, locate, finding: found('TEXT_ENCODING', 0, fault(problem, remedy)), isUtf16: true };
}

export function undoEncoding(input: Uint8Array, budget: MemoryBudget): Unencoded {
  if (unitsToText(input.subarray(0, 3)) === UTF8_MARK) {
    const what = fault('The file begins with a UTF-8 byte-order mark', 'write it as ASCII, or as UTF-8 with no mark');
    return { bytes: input.subarray(3), locate: (offset) => offset + 3, finding: found('TEXT_ENCODING', 0, what) };
  }
  const order = orderOf(input);
  return order ? undoUtf16(input, order, budget) : { bytes: input, locate: (offset) => offset };
}

export function ruinedByUtf16(): Finding {
  const problem = 'The file is UTF-16, which ruins raw samples';
  const remedy = 'have the program write the file itself, in binary';
  return found('TEXT_ENCODING', 0, fault(problem, remedy), false);
}
