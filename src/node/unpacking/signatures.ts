import type { InputBuffer, Routine } from '../../streams/input-buffer.js';

// Tells a packed input by its first bytes, and consumes nothing. One byte is asked for first, so that a pipe which has
// sent only that is not waited for in vain.

/** A PNG's first byte, and what a copy in text mode makes of it: seven bits, '?', or a UTF-8 character. */
const FIRST_BYTES = [0x89, 0x09, 0x3f, 0xc2, 0xef];

/** True for a damaged signature too. */
export function* startsAsPng(input: InputBuffer): Routine<boolean> {
  if (!(yield* input.fill(1)) || !FIRST_BYTES.includes(input.bytes[input.at])) return false;
  yield* input.peek(8);
  const start = String.fromCharCode(...input.bytes.subarray(input.at, input.at + 8));
  return /^(.|\xc2\x89|\xef\xbf\xbd)PNG/s.test(start);
}

export function* startsAsGzip(input: InputBuffer): Routine<boolean> {
  if (!(yield* input.fill(1)) || input.bytes[input.at] !== 0x1f) return false;
  yield* input.peek(2);
  return input.bytes[input.at + 1] === 0x8b;
}
