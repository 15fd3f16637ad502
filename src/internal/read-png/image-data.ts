import { joined } from '../../arrays.js';
import { BrokenInput, needMore } from '../../node/unpacking/broken.js';
import { SPARE_BYTES } from '../../node/unpacking/gunzipped.js';
import { failToHold, Inflater, inflatesInPieces, inflateWhole } from '../../node/unpacking/inflater.js';
import type { Routine } from '../../streams/input-buffer.js';
import type { ChunkReader } from './chunk-reader.js';

/** The inflated bytes of a PNG's IDAT chunks, the first of which has been opened. */
export interface ImageData {
  /** Why `read` has given less than it was asked for. */
  damage: BrokenInput | undefined;
  /** Fills the array as far as it can, and says how far. */
  read(into: Uint8Array): Routine<number>;
  /** After the last row: goes on until a chunk that is not image data has been opened. */
  finish(): Routine<void>;
  close?(): void;
}

const SPARE_DATA = 'The PNG has spare bytes after its last row';

/** False once the chunks of image data have ended. */
function* findInput(chunks: ChunkReader): Routine<boolean> {
  while (chunks.type === 'IDAT' && chunks.left === 0) {
    yield* chunks.close();
    yield* chunks.open();
  }
  if (chunks.type !== 'IDAT') return false;
  yield* needMore(chunks.packed);
  return true;
}

class StreamedData implements ImageData {
  damage: BrokenInput | undefined;
  readonly #chunks: ChunkReader;
  readonly #inflater: Inflater;

  constructor(chunks: ChunkReader) {
    this.#chunks = chunks;
    this.#inflater = new Inflater('zlib', chunks.report.mode === 'recover');
  }

  *read(into: Uint8Array): Routine<number> {
    const inflater = this.#inflater;
    let filled = 0;
    try {
      while (filled < into.length && !inflater.hasEnded) {
        if (inflater.needsInput && !(yield* findInput(this.#chunks))) break;
        const { read, written } = inflater.inflate(this.#chunks.atHand, into.subarray(filled));
        this.#chunks.consume(read);
        filled += written;
        if (inflater.failure) throw new BrokenInput(`has damaged image data (${inflater.failure})`);
      }
    } catch (error) {
      if (!(error instanceof BrokenInput)) throw error;
      this.damage = error;
    }
    return filled;
  }

  *finish(): Routine<void> {
    const chunks = this.#chunks;
    const { report, position } = chunks;
    let spareBytes = yield* this.#inflateRest(position);
    if (this.damage) throw this.damage;
    if (!this.#isWhole()) report.warn('NONSTANDARD', 'The image data of the PNG lacks its checksum', position);
    while (yield* findInput(this.#chunks)) {
      spareBytes += chunks.atHand.length;
      chunks.consume(chunks.atHand.length);
    }
    if (spareBytes > 0) report.warn('TRAILING_DATA', SPARE_DATA, position);
  }

  close(): void {
    this.#inflater.close();
  }

  /** Counts the bytes that still inflate after the last row. */
  *#inflateRest(position: number): Routine<number> {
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
}

/** For a runtime that cannot inflate in pieces. */
class HeldData implements ImageData {
  damage: BrokenInput | undefined;
  /** What has not been read, once it has been inflated. */
  #rest: Uint8Array | undefined;

  constructor(
    readonly chunks: ChunkReader,
    readonly maxBytes: number,
  ) {}

  *read(into: Uint8Array): Routine<number> {
    this.#rest ??= inflateWhole(yield* this.#gather(), 'zlib', this.chunks.report, this.maxBytes);
    const part = this.#rest.subarray(0, into.length);
    into.set(part);
    this.#rest = this.#rest.subarray(part.length);
    return part.length;
  }

  // biome-ignore lint/correctness/useYield: all has been read by now
  *finish(): Routine<void> {
    if (this.#rest?.length) this.chunks.report.warn('TRAILING_DATA', SPARE_DATA, this.chunks.position);
    if (this.damage) throw this.damage;
  }

  *#gather(): Routine<Uint8Array> {
    const { chunks, maxBytes } = this;
    const end = chunks.position + maxBytes;
    const pieces: Uint8Array[] = [];
    try {
      while (yield* findInput(chunks)) {
        pieces.push(yield* chunks.readBody(chunks.atHand.length));
        if (chunks.position > end) failToHold(chunks.report, maxBytes);
      }
    } catch (error) {
      if (!(error instanceof BrokenInput)) throw error;
      this.damage = error;
    }
    return joined(pieces);
  }
}

export function openImageData(chunks: ChunkReader, maxBytes: number): ImageData {
  return inflatesInPieces() ? new StreamedData(chunks) : new HeldData(chunks, maxBytes);
}
