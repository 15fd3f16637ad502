import { SPARE_BYTES } from '../../node/unpacking/gunzipped.js';
import { CAREFUL_STEP_BYTES, Inflater } from '../../node/unpacking/inflater.js';
import type { Routine } from '../../streams/input-buffer.js';
import { BrokenInput, type ChunkReader, needMore } from './chunk-reader.js';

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

/** The inflated bytes of a PNG's IDAT chunks, the first of which has been opened. */
export class ImageData {
  /** Why `read` has given less than it was asked for. */
  damage: BrokenInput | undefined;
  readonly #inflater = new Inflater('zlib');
  /** Some bytes follow the end of the compressed data. */
  #hasSpareInput = false;

  constructor(private readonly chunks: ChunkReader) {}

  /** Fills the array as far as it can, and says how far. */
  *read(into: Uint8Array): Routine<number> {
    const { output } = this.#inflater;
    let filled = 0;
    try {
      while (filled < into.length && (yield* this.#inflateMore())) {
        const part = output[0].subarray(0, into.length - filled);
        into.set(part, filled);
        filled += part.length;
        if (part.length < output[0].length) output[0] = output[0].subarray(part.length);
        else output.shift();
      }
    } catch (error) {
      if (!(error instanceof BrokenInput)) throw error;
      this.damage = error;
    }
    return filled;
  }

  /** After the last row: goes on until a chunk that is not image data has been opened. */
  *finish(): Routine<void> {
    const { report, position } = this.chunks;
    let spareBytes = 0;
    while (yield* this.#inflateMore()) {
      for (const piece of this.#inflater.output.splice(0)) spareBytes += piece.length;
      if (spareBytes > SPARE_BYTES)
        report.fail('LIMIT_EXCEEDED', 'The PNG inflates to more than its pixels need, by far', position);
    }
    if (!this.#inflater.hasEnded())
      report.warn('NONSTANDARD', 'The image data of the PNG lacks its checksum', position);
    if (spareBytes > 0 || this.#hasSpareInput)
      report.warn('TRAILING_DATA', 'The PNG has spare bytes after its last row', position);
  }

  /** Makes sure of some output, and is false if there is no more. */
  *#inflateMore(): Routine<boolean> {
    const chunks = this.chunks;
    const inflater = this.#inflater;
    while (inflater.output.length === 0 && (yield* findInput(chunks))) {
      // The last four bytes may be the checksum. They go alone, so that a wrong one costs no row.
      const careful = Math.min(CAREFUL_STEP_BYTES, Math.max(1, chunks.left - 4));
      const step = chunks.atHand.subarray(0, chunks.report.mode === 'recover' ? careful : inflater.stepBytes);
      this.#hasSpareInput = inflater.inflate(step) < step.length;
      chunks.consume(step.length);
      if (inflater.failure) throw new BrokenInput(`has damaged image data (${inflater.failure})`);
    }
    return inflater.output.length > 0;
  }
}
