// Taking a PNG's bytes, and what is thrown when they go wrong.
import { Buffer } from 'node:buffer';
import { rawBytesOf, remaining } from '../../cursor.js';
import { type InputBuffer, PAUSE, type Routine } from '../../streams/input-buffer.js';
import { needsPause } from '../../streams/turns.js';

/** Damage after which nothing more can be read. Its message follows the words "The PNG". */
export class BrokenInput extends Error {}

export class CutShort extends BrokenInput {
  constructor() {
    super('is cut short');
  }
}

/** Makes sure of at least one byte. */
export function* needMore(packed: InputBuffer): Routine<void> {
  if (!(yield* packed.fill(Infinity))) throw new CutShort();
}

/** Consumes so many bytes, and gives a copy of them. */
export function* take(packed: InputBuffer, count: number): Routine<Buffer> {
  if (needsPause(count)) yield PAUSE;
  if (count > 0) yield* packed.peek(count);
  if (remaining(packed) < count) throw new CutShort();
  packed.at += count;
  return Buffer.from(rawBytesOf(packed).subarray(packed.at - count, packed.at));
}
