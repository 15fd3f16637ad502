// A gzip file has one or more members, each of which ends in a CRC and a length. zlib reads and checks them.

import { positionOf, rawBytesOf, remaining } from '../../cursor.js';
import type { Report } from '../../errors.js';
import { fault } from '../../faults.js';
import { type InputBuffer, PAUSE, type Routine } from '../../streams/input-buffer.js';
import { needsPause } from '../../streams/turns.js';
import { CAREFUL_STEP_BYTES, Inflater, MOST_STEP_BYTES } from './inflater.js';
import type { Piece, Unpacker } from './unpacked.js';

/** How a member begins. */
const MEMBER_START = Uint8Array.of(0x1f, 0x8b, 0x08);
/** What zlib says where a member should begin, but none does. */
const NO_MEMBER = 'incorrect header check';
const CUT_SHORT = 'unexpected end of file';

/** What all readers of one file share. */
export interface GzipLimits {
  /** How much the data may inflate to, as far as is known yet. */
  mostBytes: number;
  /** So many of the inflated bytes have been held against a CRC, or lie before damage that has been reported. */
  checkedBytes: number;
}

/** Some of the bytes at hand, which stop short of what may be a further member. */
function nextStep(packed: InputBuffer, mostBytes: number): Uint8Array {
  const bytes = rawBytesOf(packed).subarray(packed.at, packed.at + mostBytes);
  const next = Buffer.prototype.indexOf.call(bytes, MEMBER_START, 1);
  return next < 0 ? bytes : bytes.subarray(0, next);
}

function* findsMember(packed: InputBuffer): Routine<boolean> {
  for (;;) {
    yield* packed.peek(MEMBER_START.length);
    if (remaining(packed) < MEMBER_START.length) return false;
    if (MEMBER_START.every((byte, index) => packed.bytes[packed.at + index] === byte)) return true;
    // A member may begin in the last two bytes that are at hand.
    packed.at += Math.min(nextStep(packed, MOST_STEP_BYTES).length, remaining(packed) - 2);
    if (needsPause(MOST_STEP_BYTES)) yield PAUSE;
  }
}

export class GzipReader {
  /** How many bytes all members have given so far. Faults are reported at this offset. */
  #given = 0;

  constructor(
    readonly packed: InputBuffer,
    readonly report: Report,
    readonly limits: GzipLimits,
  ) {}

  *readAll(): Unpacker {
    const { packed, report } = this;
    const salvages = report.mode === 'recover';
    const failure = yield* this.#inflate(() => (salvages && !packed.canSeek ? CAREFUL_STEP_BYTES : Infinity));
    if (failure === undefined) return;
    // The step that failed has given nothing. A file can be inflated again, and that step a byte at a time.
    const triesAgain = packed.canSeek && failure !== CUT_SHORT && (salvages || failure === NO_MEMBER);
    if (triesAgain) {
      const failedAt = positionOf(packed);
      packed.seek(0);
      yield* this.#inflate(() => Math.max(1, failedAt - positionOf(packed)));
    }
    this.limits.checkedBytes = Infinity;
    if (failure !== NO_MEMBER) {
      let problem = failure === CUT_SHORT ? 'is cut short' : `is damaged (${failure})`;
      if (/^incorrect (data|length)/.test(failure))
        problem = 'does not match its CRC or its length, so some samples may be wrong';
      return report.damage('TRUNCATED', `The gzip data ${problem}`, this.#given);
    }
    const problem = 'Bytes that are not gzip follow the gzip data';
    if (triesAgain && !(yield* findsMember(packed))) report.warn('TRAILING_DATA', problem, this.#given);
    else report.damage('TRAILING_DATA', `${problem}, and keep the rest from being read`, this.#given);
  }

  /** Yields what has not been given yet. It ends with zlib's words for any damage, before the step that has it. */
  *#inflate(mostAtOnce: () => number): Unpacker<string | undefined> {
    const { packed, limits } = this;
    const inflater = new Inflater('gzip');
    let inflated = 0;
    let memberStart = 0;
    let lastWord = 0;
    let isBetweenMembers = false;
    while (yield* packed.fill(Infinity)) {
      const step = nextStep(packed, Math.min(inflater.stepBytes, mostAtOnce()));
      const taken = inflater.inflate(step);
      if (inflater.failure) return inflater.failure;
      for (const byte of step.subarray(Math.max(0, taken - 4), taken)) lastWord = (lastWord >>> 8) + byte * 2 ** 24;
      // zlib stops at a zero after a member. As for `gzip -d`, zeros are padding.
      const padding = step.subarray(taken).findIndex((byte) => byte !== 0);
      packed.at += padding < 0 ? step.length : taken + padding;

      const pieces = inflater.output.splice(0);
      const end = pieces.reduce((sum, piece) => sum + piece.length, inflated);
      // zlib does not say when a member has passed its check. That is when it has taken the member's length.
      isBetweenMembers = end > memberStart && lastWord === (end - memberStart) % 2 ** 32;
      if (isBetweenMembers) {
        memberStart = end;
        limits.checkedBytes = Math.max(limits.checkedBytes, end);
      }
      for (const piece of pieces) {
        inflated += piece.length;
        if (inflated > this.#given) yield this.#give(piece.subarray(this.#given - inflated));
      }
      // Packed data may unpack to nothing, so it too must count as work.
      if (needsPause(step.length)) yield PAUSE;
    }
    if (isBetweenMembers || inflater.hasEnded()) return undefined;
    return inflater.failure === NO_MEMBER ? NO_MEMBER : CUT_SHORT;
  }

  #give(unpacked: Uint8Array): Piece {
    this.#given += unpacked.length;
    const most = this.limits.mostBytes;
    if (this.#given <= most) return { unpacked };
    const problem = `The gzip data inflates to over ${most} bytes, far more than its images need`;
    return this.report.fail('LIMIT_EXCEEDED', fault(problem, 'gunzip it yourself if you trust it'), this.#given);
  }
}
