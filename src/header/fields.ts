import { type Cursor, DIGIT_ZERO, isDigit } from '../cursor.js';
import { type Report, showText } from '../errors.js';
import { fault, REPAIR } from '../faults.js';
import type { Header } from '../types.js';
import { MAX_DIMENSION } from './magic.js';

/** Fills in a header from the bytes after its magic number. */
export abstract class Fields {
  constructor(
    protected readonly header: Header,
    protected readonly report: Report,
    protected readonly toText: ToText,
  ) {}

  /** Takes one byte, and is true if that was the header's last. The cursor stands past it, for a message to quote. */
  abstract take(byte: number, position: number, cursor: Cursor): boolean;
  /** The least number of bytes that can finish the header. */
  abstract need(): number;
}

/** Makes comment or tuple type text out of a string with one character for each byte. */
export type ToText = (raw: string) => string;

export type NumberField = 'width' | 'height' | 'channels' | 'maxval';

export function badField(report: Report, name: string, token: string, expected: string, position: number): never {
  const problem = `The ${name} is ${showText(token)}, but must be ${expected}`;
  return report.fail('BAD_HEADER', fault(problem, REPAIR), position);
}

export function setNumber(header: Header, report: Report, field: NumberField, token: string, position: number): void {
  const highest = field === 'maxval' ? 65535 : MAX_DIMENSION;
  // By hand, because a pattern and a conversion cost a small image a tenth of its time.
  let value = 0;
  let isNumber = true;
  for (let at = 0; at < token.length; at++) {
    const character = token.charCodeAt(at);
    if (!isDigit(character)) isNumber = false;
    value = value * 10 + character - DIGIT_ZERO;
  }
  if (!isNumber || value < 1 || value > highest) {
    badField(report, field === 'channels' ? 'depth' : field, token, `a whole number from 1 to ${highest}`, position);
  }
  header[field] = value;
}
