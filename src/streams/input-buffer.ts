import { checkAttached, joined, NO_BYTES } from '../arrays.js';
import { type ByteOrder, type Cursor, positionOf, rawBytesOf, remaining, toUnits, type Units } from '../cursor.js';
import type { Raster } from '../raster/raster.js';
import { needsPause } from './turns.js';

/** What a routine asks a source for: at most this many bytes, or at most as many as fit this array, best put straight into it. */
export type Request = number | Uint8Array;

/** A routine yields this in long work, where a driver may let other code run. Nothing may be left in the scratch area. */
export const PAUSE = 'pause';
export type Pause = typeof PAUSE;
/** The most that is worked on between two pauses. It is a multiple of every common pixel size. */
export const PIECE_BYTES = 0x60000;

/**
 * Reading that does no I/O itself, so that one piece of code serves sync and async callers. It yields a request
 * whenever it needs input, and a driver sends it some bytes, or null at the end.
 */
export type Routine<Result> = Generator<Request | Pause, Result, Uint8Array | null>;

/** Runs a routine that has all of its input at hand, and so needs no driver. */
export function runAtOnce<Result>(routine: Routine<Result>): Result {
  let next = routine.next();
  while (!next.done && next.value === PAUSE) next = routine.next(null);
  if (!next.done) throw new Error('A routine that should have all of its input has asked for more');
  return next.value;
}

/** For a routine that will not be run on: lets its `finally` blocks give back what it holds. */
export function abandonRoutine(routine: Routine<unknown>): void {
  routine.return(undefined);
}

/** The same routine, with each of its requests answered by another routine. */
export function* answeredBy<Result>(
  routine: Routine<Result>,
  answer: (request: Request) => Routine<Uint8Array | null>,
): Routine<Result> {
  try {
    let next = routine.next();
    while (!next.done) next = routine.next(next.value === PAUSE ? yield PAUSE : yield* answer(next.value));
    return next.value;
  } finally {
    abandonRoutine(routine);
  }
}

/** Drops input until the position `end`, or until there is no more. */
export function* discard(input: InputBuffer, end: number): Routine<void> {
  if (input.length !== undefined) return input.seek(Math.min(end, input.length));
  do input.at = input.bytes.length;
  while (positionOf(input) < end && (yield* input.fill(Infinity)));
}

/** A source that can be read from anywhere, such as an ordinary file. */
export interface Seekable {
  /** It is not known for what must be inflated. Going back is slow then, too. */
  length?: number;
  /** The next request is answered from this offset. */
  seek(offset: number): void;
  /** True if it has agreed to answer the next request with as many rows of these columns as it sees fit. */
  aimAt?(columns: Columns): boolean;
}

/** `length` bytes from `offset` on, and the same in each later row. */
export interface Columns {
  offset: number;
  length: number;
  rowBytes: number;
}

/** The bytes that have been taken from a source, and a cursor on those not consumed yet. */
export class InputBuffer implements Cursor {
  bytes: Units = NO_BYTES;
  at = 0;
  base = 0;
  /** The source has nothing beyond what is in `bytes`. */
  ended = false;
  /** Ask for no byte that may not be needed. Otherwise the whole input is ours, and requests are large. */
  readonly exact: boolean;
  /** The length of the whole input, in the units of `bytes`. Where it is known, `seek` works. */
  length: number | undefined;
  /** Set while a raster is half read: after a failure then, nobody can go on. */
  isMidway = false;
  /** Called for each header, so that what inflates the input knows how much to expect. */
  onRaster?: (raster: Raster) => void;
  /** Each request is answered before any other code runs, so it may name memory that a failure would give back. */
  isBlocking = false;
  readonly file: Seekable | undefined;
  /** Set where the input is UTF-16. */
  #utf16Order: ByteOrder | undefined;
  /** The first half of a UTF-16 code unit, if a read has ended there. */
  #oddByte = NO_BYTES;
  /** Bytes that have been put back. They come after `bytes`, and before any more of the source's. */
  #unread: Uint8Array[] = [];
  /** The source has ended, and is not asked again. */
  #isDrained = false;
  /** The length of `bytes` when control last went to the caller, who may transfer that array meanwhile. */
  #lengthWhenSuspended: number;

  /** `origin` is the whole input, or the file that requests will be answered from. */
  constructor(exact: boolean, origin?: Uint8Array | Seekable) {
    this.exact = exact;
    if (ArrayBuffer.isView(origin)) {
      this.bytes = origin;
      this.ended = true;
    } else this.file = origin;
    this.length = origin?.length;
    this.#lengthWhenSuspended = this.bytes.length;
  }

  get canSeek(): boolean {
    return this.length !== undefined || this.file !== undefined;
  }

  /** Makes sure of at least one byte, and is false at the end of input. */
  *fill(request: Request): Routine<boolean> {
    while (!remaining(this) && !this.ended) {
      // The request may detach the array that the last bytes came in.
      this.#replace(NO_BYTES);
      this.bytes = this.#accept(this.#unread.shift() ?? (yield this.#widened(request)));
    }
    return remaining(this) > 0;
  }

  /** Gathers `count` bytes, or all that there are, without consuming them. For a stream, memory grows as they come. */
  *peek(count: number): Routine<void> {
    if (!(yield* this.fill(count)) || remaining(this) >= count || this.ended) return;
    this.keep();
    let store = this.bytes;
    while (remaining(this) < count && !this.ended) {
      const held = this.bytes;
      const chunk = this.#accept(this.#unread.shift() ?? (yield this.#widened(count - held.length)));
      const length = held.length + chunk.length;
      if (length > store.length) {
        const capacity = Math.max(length, Math.min(count, this.length ?? length * 2));
        store = this.#utf16Order ? new Uint16Array(capacity) : new Uint8Array(capacity);
        store.set(held);
      }
      store.set(chunk, held.length);
      this.bytes = store.subarray(0, length);
    }
  }

  /** As `peek`, for a caller that may go on for long. */
  *peekAndPause(count: number): Routine<void> {
    yield* this.peek(count);
    if (needsPause(0)) yield PAUSE;
  }

  /** Goes to any position, where `canSeek` is true. */
  seek(position: number): void {
    if (position < this.base || position > this.base + this.bytes.length) {
      this.file?.seek(this.#utf16Order ? position * 2 : position);
      this.base = position;
      this.bytes = NO_BYTES;
      this.#oddByte = NO_BYTES;
      this.ended = false;
    }
    this.at = position - this.base;
  }

  /** Puts back copies of the bytes that were consumed last, in order. */
  unread(pieces: Uint8Array[]): void {
    const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
    if (length <= this.at) {
      this.at -= length;
      return;
    }
    const rest = rawBytesOf(this).slice(this.at);
    this.#replace(NO_BYTES);
    this.base -= length;
    this.#unread = [...pieces, rest, ...this.#unread];
    this.#isDrained ||= this.ended;
    this.ended = false;
  }

  /** Copies what is not consumed yet, because the array that it came in will be used again. */
  keep(): void {
    this.#replace(this.bytes.slice(this.at));
  }

  /** Before control goes to the caller: lets go of used-up bytes, which may lie in an array that is theirs now. */
  suspend(): void {
    if (!remaining(this) && (this.file || this.length === undefined)) this.#replace(NO_BYTES);
    this.#lengthWhenSuspended = remaining(this) > 0 ? this.bytes.length : 0;
  }

  /** When control comes back: throws if bytes that are still needed have been transferred. */
  resume(): void {
    checkAttached(this.bytes, this.#lengthWhenSuspended);
    if (remaining(this) < 0) this.#replace(NO_BYTES);
  }

  /** Gives up what is not consumed yet. */
  takeSurplus(): Uint8Array {
    const surplus = remaining(this) > 0 ? rawBytesOf(this).subarray(this.at) : new Uint8Array(0);
    this.#replace(NO_BYTES);
    this.#lengthWhenSuspended = 0;
    return this.#unread.length > 0 ? joined([surplus, ...this.#unread.splice(0)]) : surplus;
  }

  /** Reads the input as UTF-16 code units. Nothing may have been consumed yet. */
  readAsUtf16(order: ByteOrder): void {
    this.#utf16Order = order;
    if (this.length !== undefined) this.length = Math.ceil(this.length / 2);
    this.bytes = this.#accept(rawBytesOf(this));
  }

  #widened(request: Request): Request {
    return this.exact || typeof request !== 'number' ? request : Infinity;
  }

  #accept(chunk: Uint8Array | null): Units {
    if (chunk === null || (this.#isDrained && this.#unread.length === 0)) this.ended = true;
    if (!this.#utf16Order) return chunk ?? NO_BYTES;
    const whole = joined([this.#oddByte, chunk ?? NO_BYTES]);
    const even = this.ended ? whole.length : whole.length - (whole.length % 2);
    this.#oddByte = whole.subarray(even);
    return toUnits(whole.subarray(0, even), this.#utf16Order);
  }

  #replace(bytes: Units): void {
    this.base += this.at;
    this.bytes = bytes;
    this.at = 0;
  }
}
