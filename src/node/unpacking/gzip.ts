// The gzip format, RFC 1952: one or more members, each with a header, deflated data, and a checksum and length.

import { Buffer } from 'node:buffer';
import { crc32 } from 'node:zlib';
import { rawBytesOf } from '../../cursor.js';
import type { Report } from '../../errors.js';
import { fault } from '../../faults.js';
import { type InputBuffer, PAUSE, type Routine } from '../../streams/input-buffer.js';
import { needsPause } from '../../streams/turns.js';
import { BrokenInput, needMore, nextPiece, take } from './broken.js';
import { failToHold, Inflater, inflatesInPieces, inflateWhole } from './inflater.js';
import type { Unpacker } from './unpacked.js';

const PIECE_BYTES = 0x8000;
const HEADER_BYTES = 10;
const TRAILER_BYTES = 8;
const DEFLATE_METHOD = 8;

// The flags of a header.
const HAS_HEADER_CHECKSUM = 0x02;
const HAS_EXTRA_FIELD = 0x04;
const HAS_NAME = 0x08;
const HAS_COMMENT = 0x10;
const RESERVED_FLAGS = 0xe0;

export function isGzip(bytes: ArrayLike<number>, at: number = 0): boolean {
  return bytes[at] === 0x1f && bytes[at + 1] === 0x8b;
}

/** Consumes bytes up to the first that passes the test. False if the input ends first. */
function* skipUntil(packed: InputBuffer, test: (byte: number) => boolean): Routine<boolean> {
  while (yield* packed.fill(Infinity)) {
    const piece = yield* nextPiece(packed);
    const index = piece.findIndex(test);
    packed.at += index < 0 ? piece.length : index;
    if (index >= 0) return true;
    if (needsPause(piece.length)) yield PAUSE;
  }
  return false;
}

function* skipHeader(packed: InputBuffer): Routine<void> {
  const header = yield* take(packed, HEADER_BYTES);
  const flags = header.readUInt8(3);
  if (header.readUInt8(2) !== DEFLATE_METHOD || flags & RESERVED_FLAGS) throw new BrokenInput('has a damaged header');
  if (flags & HAS_EXTRA_FIELD) {
    const length = yield* take(packed, 2);
    yield* take(packed, length.readUInt16LE(0));
  }
  for (const text of [HAS_NAME, HAS_COMMENT]) {
    if (!(flags & text)) continue;
    yield* skipUntil(packed, (byte) => byte === 0);
    yield* take(packed, 1);
  }
  if (flags & HAS_HEADER_CHECKSUM) yield* take(packed, 2);
}

/** What all readers of one file share. */
export interface GzipLimits {
  /** How much the data may inflate to, as far as is known yet. */
  mostBytes: number;
  /** So many of the inflated bytes have been held against a CRC, or lie before damage that has been reported. */
  checkedBytes: number;
  /** The caller's limit on what is held in memory. */
  readonly maxBytes: number;
}

function trailerOf(checksum: number, length: number): Buffer {
  const trailer = Buffer.alloc(TRAILER_BYTES);
  trailer.writeUInt32LE(checksum, 0);
  trailer.writeUInt32LE(length % 2 ** 32, 4);
  return trailer;
}

class GzipReader {
  /** How many bytes all members have given so far. Faults are reported at this offset. */
  #inflated = 0;
  readonly #piece = new Uint8Array(PIECE_BYTES);

  constructor(
    readonly packed: InputBuffer,
    readonly report: Report,
    readonly limits: GzipLimits,
  ) {}

  *readAll(): Unpacker {
    try {
      do yield* this.#readMember();
      while (yield* this.#findNextMember());
    } catch (error) {
      if (!(error instanceof BrokenInput)) throw error;
      this.report.damage('TRUNCATED', `The gzip data ${error.message}`, this.#inflated);
      this.limits.checkedBytes = Infinity;
    }
  }

  *#readMember(): Unpacker {
    yield* skipHeader(this.packed);
    const start = this.#inflated;
    const checksum = yield* inflatesInPieces() ? this.#inflate() : this.#inflateWhole();
    const trailer = yield* take(this.packed, TRAILER_BYTES);
    this.limits.checkedBytes = Math.max(this.limits.checkedBytes, this.#inflated);
    if (trailer.equals(trailerOf(checksum, this.#inflated - start))) return;
    const message = 'The gzip data does not match its CRC or its length, so some samples may be wrong';
    this.report.damage('TRUNCATED', message, this.#inflated);
  }

  /** Gives the checksum of all that it has inflated. */
  *#inflate(): Unpacker<number> {
    const { packed } = this;
    const inflater = new Inflater('raw', this.report.mode === 'recover');
    let checksum = 0;
    try {
      while (!inflater.hasEnded) {
        if (inflater.needsInput) yield* needMore(packed);
        const { read, written } = inflater.inflate(yield* nextPiece(packed), this.#piece);
        packed.at += read;
        const unpacked = this.#piece.subarray(0, written);
        if (written > 0) {
          this.#count(written);
          checksum = crc32(unpacked, checksum);
          yield { unpacked };
        }
        if (inflater.failure) throw new BrokenInput(`is damaged (${inflater.failure})`);
      }
      return checksum;
    } finally {
      inflater.close();
    }
  }

  /** The same for a runtime that cannot do it in pieces. */
  *#inflateWhole(): Unpacker<number> {
    const { packed, report } = this;
    const { maxBytes } = this.limits;
    yield* packed.peek(maxBytes + 1);
    if (!packed.ended) failToHold(report, maxBytes);
    const rest = rawBytesOf(packed).subarray(packed.at);
    const unpacked = inflateWhole(rest, 'raw', report, maxBytes);
    const checksum = crc32(unpacked);
    // Not every runtime says where the deflated data has ended, but its trailer must come next.
    const end = Buffer.from(rest.buffer, rest.byteOffset, rest.length).indexOf(trailerOf(checksum, unpacked.length), 2);
    this.#inflated += unpacked.length;
    if (unpacked.length > 0) yield { unpacked };
    if (end < 0) throw new BrokenInput('is cut short, or does not match its CRC');
    packed.at += end;
    return checksum;
  }

  #count(bytes: number): void {
    this.#inflated += bytes;
    const most = this.limits.mostBytes;
    if (this.#inflated <= most) return;
    const problem = `The gzip data inflates to over ${most} bytes, far more than its images need`;
    const remedy = 'gunzip it yourself if you trust it';
    this.report.fail('LIMIT_EXCEEDED', fault(problem, remedy), this.#inflated);
  }

  /** As for `gzip -d`, zeros at the end are padding. Anything else that is no member may hide later ones. */
  *#findNextMember(): Routine<boolean> {
    const { packed } = this;
    if (!(yield* skipUntil(packed, (byte) => byte !== 0))) return false;
    yield* packed.peek(2);
    if (isGzip(packed.bytes, packed.at)) return true;
    this.report.warn('TRAILING_DATA', 'Bytes that are not gzip follow the gzip data, and are not read', this.#inflated);
    return false;
  }
}

export function gunzip(packed: InputBuffer, report: Report, limits: GzipLimits): Unpacker {
  return new GzipReader(packed, report, limits).readAll();
}
