// TEXT_ENCODING: a byte-order mark, or UTF-16.
import type { ByteOrder } from '../cursor.js';
import { toUnits } from '../cursor.js';
import { UTF8_MARK, utf16OrderOf } from '../header/signatures.js';
import { toUtf8, unitsToText } from '../text.js';
import { type Finding, found } from './findings.js';

export interface Decoded {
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

export function undoEncoding(input: Uint8Array): Decoded {
  if (unitsToText(input.subarray(0, 3)) === UTF8_MARK) {
    const finding = found(
      'TEXT_ENCODING',
      0,
      'The file begins with a UTF-8 byte-order mark; write it as ASCII, or as UTF-8 with no mark',
    );
    return { bytes: input.subarray(3), locate: (offset) => offset + 3, finding };
  }
  const order = orderOf(input);
  if (!order) return { bytes: input, locate: (offset) => offset };

  const units = toUnits(input, order);
  const first = units[0] === 0xfeff ? 1 : 0;
  const isAscii = units.subarray(first).every((unit) => unit < 128);
  const bytes = isAscii ? new Uint8Array(units.subarray(first)) : toUtf8(unitsToText(units.subarray(first)));
  const locate = (offset: number): number => {
    let count = first;
    // A byte that begins a character stands for one code unit, or for two if it begins four bytes.
    for (let at = 0; at < offset; at++) count += bytes[at] >= 0xf0 ? 2 : +((bytes[at] & 0xc0) !== 0x80);
    return Math.min(count * 2, input.length);
  };
  const message =
    "The file is UTF-16, as PowerShell's > makes it; have the program write the file itself, or redirect in cmd or PowerShell 7.4";
  return { bytes, locate, finding: found('TEXT_ENCODING', 0, message), isUtf16: true };
}
