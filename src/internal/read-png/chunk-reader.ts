import { crc32 } from 'node:zlib';
import { NO_BYTES } from '../../arrays.js';
import { positionOf, rawBytesOf, remaining } from '../../cursor.js';
import type { Report } from '../../errors.js';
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
function* take(packed: InputBuffer, count: number): Routine<Buffer> {
  if (needsPause(count)) yield PAUSE;
  if (count > 0) yield* packed.peek(count);
  if (remaining(packed) < count) throw new CutShort();
  packed.at += count;
  return Buffer.from(rawBytesOf(packed).subarray(packed.at - count, packed.at));
}

const MOST_CHUNK_BYTES = 0x7fffffff;

/** Goes through a PNG's chunks, and checks their CRCs. It holds none of them. */
export class ChunkReader {
  /** The type of the chunk in hand. */
  type = '';
  /** How much of its body has not been consumed. */
  left = 0;
  /** The chunk in hand has been read to its end, with its CRC. */
  isClosed = false;
  #checksum = 0;

  constructor(
    readonly packed: InputBuffer,
    readonly report: Report,
  ) {}

  get position(): number {
    return positionOf(this.packed);
  }

  /** A reader may pass over a chunk whose name begins with a small letter. */
  get isOptional(): boolean {
    return /^[a-z]/.test(this.type);
  }

  /** The bytes of the body that have come and are not consumed. */
  get atHand(): Uint8Array {
    const { packed } = this;
    return this.left > 0 ? rawBytesOf(packed).subarray(packed.at, packed.at + this.left) : NO_BYTES;
  }

  /** Begins the next chunk. */
  *open(): Routine<void> {
    const start = yield* take(this.packed, 8);
    this.isClosed = false;
    this.left = start.readUInt32BE(0);
    this.type = start.toString('latin1', 4);
    this.#checksum = crc32(start.subarray(4));
    if (this.left > MOST_CHUNK_BYTES || !/^[A-Za-z]{4}$/.test(this.type)) {
      throw new BrokenInput('is damaged: no chunk begins where one should');
    }
  }

  consume(count: number): void {
    if (count === 0) return;
    this.#checksum = crc32(this.atHand.subarray(0, count), this.#checksum);
    this.packed.at += count;
    this.left -= count;
  }

  /** The chunk's body, or only so much of its start. */
  *readBody(mostBytes: number = Infinity): Routine<Buffer> {
    const body = yield* take(this.packed, Math.min(this.left, mostBytes));
    this.#checksum = crc32(body, this.#checksum);
    this.left -= body.length;
    return body;
  }

  /** Passes the rest of the chunk. False if its CRC is wrong, which is reported. */
  *close(): Routine<boolean> {
    while (this.left > 0) {
      yield* needMore(this.packed);
      this.consume(this.atHand.length);
    }
    const { position, type } = this;
    const stored = yield* take(this.packed, 4);
    this.isClosed = true;
    if (stored.readUInt32BE(0) === this.#checksum) return true;
    const message = `The PNG has a wrong CRC in its ${type} chunk`;
    const changesPixels = type === 'tRNS' || (!this.isOptional && type !== 'IEND');
    if (!changesPixels) this.report.warn('NONSTANDARD', `${message}, which is passed over`, position);
    else this.report.damage('BAD_SAMPLE', `${message}, so the picture may be wrong`, position);
    return false;
  }
}
