// What gzip and PNG have in common when their input goes wrong.
import { Buffer } from 'node:buffer';
import { rawBytesOf, remaining } from '../../cursor.js';
import type { InputBuffer, Steps } from '../../streams/input-buffer.js';

/** Damage after which an unpacker can read nothing more. Its message follows words such as "The PNG". */
export class BrokenInput extends Error {}

export class CutShort extends BrokenInput {
  constructor() {
    super('is cut short');
  }
}

/** Makes sure of at least one byte. */
export function* needMore(packed: InputBuffer): Steps<void> {
  if (!(yield* packed.fill(Infinity))) throw new CutShort();
}

/** Consumes so many bytes, and gives a copy of them. */
export function* take(packed: InputBuffer, count: number): Steps<Buffer> {
  if (count > 0) yield* packed.peek(count);
  if (remaining(packed) < count) throw new CutShort();
  packed.at += count;
  return Buffer.from(rawBytesOf(packed).subarray(packed.at - count, packed.at));
}
