// What gzip and PNG have in common when their input goes wrong.
import { Buffer } from 'node:buffer';
import { rawBytesOf, remaining } from '../../cursor.js';
import { type InputBuffer, PAUSE, type Routine } from '../../streams/input-buffer.js';
import { needsPause } from '../../streams/turns.js';

const PACKED_PIECE_BYTES = 0x8000;

/** Damage after which an unpacker can read nothing more. Its message follows words such as "The PNG". */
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

/** Some of the bytes at hand, not consumed yet. Packed data may unpack to nothing, so it too must count as work. */
export function* nextPiece(packed: InputBuffer): Routine<Uint8Array> {
  if (needsPause(0)) yield PAUSE;
  return rawBytesOf(packed).subarray(packed.at, packed.at + PACKED_PIECE_BYTES);
}

/** Consumes so many bytes, and gives a copy of them. */
export function* take(packed: InputBuffer, count: number): Routine<Buffer> {
  if (needsPause(count)) yield PAUSE;
  if (count > 0) yield* packed.peek(count);
  if (remaining(packed) < count) throw new CutShort();
  packed.at += count;
  return Buffer.from(rawBytesOf(packed).subarray(packed.at - count, packed.at));
}
