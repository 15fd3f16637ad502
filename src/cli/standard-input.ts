import { fileSource } from '../internal/index.js';

/** What a pipe holds at most, unless it has been enlarged. */
const FIRST_READ_BYTES = 0x10000;

/**
 * Blocking reads straight into place are several times as fast as `process.stdin`. They serve until something else has to
 * be heard during a wait: an interrupt that needs a clean-up, or a timer.
 */
export class StandardInput {
  /** Process 1, as in Docker, is deaf to the signals that it does not handle itself. */
  mayBlock: boolean = process.pid !== 1;
  readonly #file = fileSource(0);
  #chunks: AsyncIterator<Buffer, undefined> | undefined;
  #unread: Uint8Array = new Uint8Array(0);

  read(into: Uint8Array): number | Promise<number> {
    if (this.#unread.length === 0) {
      return this.mayBlock ? this.#file.read(into) : this.hasMore().then((hasMore) => (hasMore ? this.read(into) : 0));
    }
    const part = this.#unread.subarray(0, into.length);
    into.set(part);
    this.#unread = this.#unread.subarray(part.length);
    return part.length;
  }

  /** Waits for some bytes, and keeps them for the next read. False at the end. */
  async hasMore(): Promise<boolean> {
    if (this.#unread.length > 0) return true;
    if (this.mayBlock) {
      const bytes = new Uint8Array(FIRST_READ_BYTES);
      this.#unread = bytes.subarray(0, this.#file.read(bytes));
    } else {
      this.#chunks ??= process.stdin[Symbol.asyncIterator]();
      this.#unread = (await this.#chunks.next()).value ?? this.#unread;
    }
    return this.#unread.length > 0;
  }

  /** After a fault the stream may still be open, and would keep the process alive. */
  close(): void {
    if (this.#chunks) process.stdin.destroy();
  }
}
