import type { Steps } from '../../../streams/input-buffer.js';
import { BrokenInput, needMore } from '../broken.js';
import { SPARE_BYTES } from '../gunzipped.js';
import { Inflater } from '../inflater.js';
import type { ChunkReader } from './chunk-reader.js';

/** The inflated bytes of a PNG's IDAT chunks, the first of which has been opened. */
export class ImageData {
  /** Why `read` has given less than it was asked for. */
  damage: BrokenInput | undefined;
  readonly #chunks: ChunkReader;
  readonly #inflater = new Inflater('zlib');
  constructor(chunks: ChunkReader) {
    this.#chunks = chunks;
  }

  /** Fills the array as far as it can, and says how far. */
  *read(into: Uint8Array): Steps<number> {
    const inflater = this.#inflater;
    let filled = 0;
    try {
      while (filled < into.length && !inflater.hasEnded) {
        if (inflater.needsInput && !(yield* this.#findInput())) break;
        const { read, written } = inflater.inflate(this.#chunks.atHand, into.subarray(filled));
        if (inflater.failure) throw new BrokenInput(`has damaged image data (${inflater.failure})`);
        this.#chunks.consume(read);
        filled += written;
      }
    } catch (error) {
      if (!(error instanceof BrokenInput)) throw error;
      this.damage = error;
    }
    return filled;
  }

  /** After the last row: goes on until a chunk that is not image data has been opened. */
  *finish(): Steps<void> {
    const chunks = this.#chunks;
    const { report, position } = chunks;
    let spareBytes = yield* this.#inflateRest(position);
    if (this.damage) throw this.damage;
    if (!this.#isWhole()) report.warn('NONSTANDARD', 'The image data of the PNG lacks its checksum', position);
    while (yield* this.#findInput()) {
      spareBytes += chunks.atHand.length;
      chunks.consume(chunks.atHand.length);
    }
    if (spareBytes > 0) report.warn('TRAILING_DATA', 'The PNG has spare bytes after its last row', position);
  }

  close(): void {
    this.#inflater.close();
  }

  /** Counts the bytes that still inflate after the last row. */
  *#inflateRest(position: number): Steps<number> {
    // Nearly always there is none, so one byte is tried before more are allocated.
    let total = yield* this.read(new Uint8Array(1));
    if (total === 0) return 0;
    const unwanted = new Uint8Array(0x10000);
    while (!this.damage) {
      const count = yield* this.read(unwanted);
      if (count === 0) break;
      total += count;
      if (total > SPARE_BYTES) {
        this.#chunks.report.fail('LIMIT_EXCEEDED', 'The PNG inflates to more than its pixels need, by far', position);
      }
    }
    return total;
  }

  /** zlib shows that its data has ended only by leaving a byte that it is offered. */
  #isWhole(): boolean {
    if (!this.#inflater.hasEnded) this.#inflater.inflate(new Uint8Array(1), new Uint8Array(0x1000));
    return this.#inflater.hasEnded;
  }

  /** False once the chunks of image data have ended. */
  *#findInput(): Steps<boolean> {
    const chunks = this.#chunks;
    while (chunks.type === 'IDAT' && chunks.left === 0) {
      yield* chunks.close();
      yield* chunks.open();
    }
    if (chunks.type !== 'IDAT') return false;
    yield* needMore(chunks.packed);
    return true;
  }
}
