import { checkAttached, joined } from '../arrays.js';
import { type Cursor, remaining, toUnits, type Units } from '../cursor.js';
import type { Raster } from '../raster/raster.js';

/**
 * At most this many bytes; or at most as many as fit this array, best put straight into it. 0 asks for nothing, and
 * lets an async driver pause during long work.
 */
export type Request = number | Uint8Array;

/** Reading, written once with no I/O: it yields requests, and is sent some bytes, or null at the end of input. */
export type Steps<Result> = Generator<Request, Result, Uint8Array | null>;

/** A source of known length that can be read from anywhere, such as an ordinary file. */
export interface Seekable {
  length: number;
  /** The next request is answered from this offset. */
  seek(offset: number): void;
}

export const NOTHING: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** The bytes that have been taken from a source, and a cursor on those not consumed yet. */
export class InputBuffer implements Cursor {
  bytes: Units;
  at = 0;
  base = 0;
  ended: boolean;
  /** Ask for no byte that may not be needed. Otherwise the whole input is ours, and requests are large. */
  readonly exact: boolean;
  /** That of the whole input, in the units of `bytes`. It is known where `seek` works. */
  length: number | undefined;
  /** Set while a raster is half read: after a failure then, nobody can go on. */
  isMidway = false;
  /** Hears of each header, so that what inflates the input knows how much to expect. */
  onRaster?: (raster: Raster) => void;
  readonly #file: Seekable | undefined;
  /** For UTF-16: which byte of a pair is the high one, and a byte that waits for its partner. */
  #high: 0 | 1 | undefined;
  #odd = NOTHING;
  /** How many bytes were at hand when control last went to the caller. */
  #lent: number;

  /** `origin` is the whole input, or the file that requests will be answered from. */
  constructor(exact: boolean, origin?: Uint8Array | Seekable) {
    this.exact = exact;
    this.ended = ArrayBuffer.isView(origin);
    this.bytes = this.ended ? (origin as Uint8Array) : NOTHING;
    this.#file = this.ended ? undefined : (origin as Seekable);
    this.length = origin?.length;
    this.#lent = this.bytes.length;
  }

  /** Makes sure of at least one byte, and is false at the end of input. */
  *fill(request: Request): Steps<boolean> {
    while (!remaining(this) && !this.ended) {
      // The request may detach the array that the last bytes came in.
      this.#replace(NOTHING);
      this.bytes = this.#accept(yield this.#widened(request));
    }
    return remaining(this) > 0;
  }

  /** Gathers `count` bytes, or all that there are, without consuming them. Memory grows only as they come. */
  *peek(count: number): Steps<void> {
    if (!(yield* this.fill(count)) || remaining(this) >= count || this.ended) return;
    this.keep();
    let store = this.bytes;
    while (remaining(this) < count && !this.ended) {
      const held = this.bytes;
      const chunk = this.#accept(yield this.#widened(count - held.length));
      const length = held.length + chunk.length;
      if (length > store.length) {
        store = new (store.constructor as new (length: number) => Units)(Math.max(length, Math.min(count, length * 2)));
        store.set(held);
      }
      store.set(chunk, held.length);
      this.bytes = store.subarray(0, length);
    }
  }

  /** Goes to any position, where `length` is known. */
  seek(position: number): void {
    if (position < this.base || position > this.base + this.bytes.length) {
      this.#file?.seek(this.#high === undefined ? position : position * 2);
      this.base = position;
      this.bytes = this.#odd = NOTHING;
      this.ended = false;
    }
    this.at = position - this.base;
  }

  /** Copies what is not consumed yet, because the array that it came in will be used again. */
  keep(): void {
    this.#replace(this.bytes.slice(this.at));
  }

  /** Before control goes to the caller: lets go of used-up bytes, which may lie in an array that is theirs now. */
  suspend(): void {
    if (!remaining(this) && (this.#file || this.length === undefined)) this.#replace(NOTHING);
    this.#lent = remaining(this) > 0 ? this.bytes.length : 0;
  }

  resume(): void {
    checkAttached(this.bytes, this.#lent);
    if (remaining(this) < 0) this.#replace(NOTHING);
  }

  /** Gives up what is not consumed yet. */
  takeSurplus(): Uint8Array {
    const surplus = remaining(this) > 0 ? this.bytes.subarray(this.at) : new Uint8Array(0);
    this.#replace(NOTHING);
    this.#lent = 0;
    return surplus as Uint8Array;
  }

  /** From the very start, reads the input as UTF-16 code units. */
  readAsUtf16(high: 0 | 1): void {
    this.#high = high;
    this.length &&= Math.ceil(this.length / 2);
    this.bytes = this.#accept(this.bytes as Uint8Array);
  }

  #widened(request: Request): Request {
    return this.exact || typeof request !== 'number' ? request : Infinity;
  }

  #accept(chunk: Uint8Array | null): Units {
    this.ended ||= !chunk;
    if (this.#high === undefined) return chunk ?? NOTHING;
    const whole = joined([this.#odd, chunk ?? NOTHING]);
    const even = this.ended ? whole.length : whole.length - (whole.length % 2);
    this.#odd = whole.subarray(even);
    return toUnits(whole.subarray(0, even), this.#high);
  }

  #replace(bytes: Units): void {
    this.base += this.at;
    this.bytes = bytes;
    this.at = 0;
  }
}
