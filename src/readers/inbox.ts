import { type Cursor, remaining, type Units } from '../cursor.js';
import { toUnits } from '../decode/utf16.js';

/** At most this many bytes; or at most as many as fit this array, best put straight into it. */
export type Request = number | Uint8Array;

/** Reading, written once with no I/O: it yields requests, and is sent some bytes, or null at the end of input. */
export type Steps<Result> = Generator<Request, Result, Uint8Array | null>;

export const NOTHING: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** The bytes that have been taken from a source, and a cursor on those not consumed yet. */
export class Inbox implements Cursor {
  bytes: Units;
  at = 0;
  base = 0;
  ended: boolean;
  /** For UTF-16: which byte of a pair is the high one, and a byte that waits for its partner. */
  private high: 0 | 1 | undefined;
  private odd = NOTHING;

  /** With `exact` off the whole input is ours: requests are large, even where that reads past the image. */
  constructor(
    readonly exact: boolean,
    whole?: Uint8Array,
  ) {
    this.bytes = whole ?? NOTHING;
    this.ended = !!whole;
  }

  /** Makes sure of at least one byte, and is false at the end of input. */
  *fill(request: Request): Steps<boolean> {
    while (!remaining(this) && !this.ended) this.replace(this.accept(yield this.widened(request)));
    return remaining(this) > 0;
  }

  /** Gathers `count` bytes, or all that there are, without consuming them. Memory grows only as they come. */
  *peek(count: number): Steps<void> {
    if (!(yield* this.fill(count)) || remaining(this) >= count || this.ended) return;
    this.keep();
    let store = this.bytes;
    while (remaining(this) < count && !this.ended) {
      const held = this.bytes;
      const chunk = this.accept(yield this.widened(count - held.length));
      const length = held.length + chunk.length;
      if (length > store.length) {
        store = new (store.constructor as new (length: number) => Units)(Math.max(length, Math.min(count, length * 2)));
        store.set(held);
      }
      store.set(chunk, held.length);
      this.replace(store.subarray(0, length));
    }
  }

  /** Copies what is not consumed yet, because the array that it came in will be used again. */
  keep(): void {
    this.replace(this.bytes.slice(this.at));
  }

  /** Gives up what is not consumed yet. */
  takeSurplus(): Uint8Array {
    const surplus = this.bytes.subarray(this.at) as Uint8Array;
    this.replace(NOTHING);
    return surplus;
  }

  /** From the very start, reads the input as UTF-16 code units. */
  readAsUtf16(high: 0 | 1): void {
    this.high = high;
    this.bytes = this.accept(this.bytes as Uint8Array);
  }

  private widened(request: Request): Request {
    return this.exact || typeof request !== 'number' ? request : Infinity;
  }

  private accept(chunk: Uint8Array | null): Units {
    this.ended ||= !chunk;
    if (this.high === undefined) return chunk ?? NOTHING;
    const joined = new Uint8Array(this.odd.length + (chunk?.length ?? 0));
    joined.set(this.odd);
    joined.set(chunk ?? NOTHING, this.odd.length);
    const even = this.ended ? joined.length : joined.length - (joined.length % 2);
    this.odd = joined.subarray(even);
    return toUnits(joined.subarray(0, even), this.high);
  }

  private replace(bytes: Units): void {
    this.base += this.at;
    this.bytes = bytes;
    this.at = 0;
  }
}
