import { NO_BYTES } from '../arrays.js';

/** The first bytes of a pixel, or of a sample, whose other bytes will come with the next read. */
export class PartialPixel {
  length = 0;
  #bytes: Uint8Array = NO_BYTES;

  /** Takes bytes until it holds `wanted` of them, and returns where it stopped. */
  gather(bytes: Uint8Array, at: number, end: number, wanted: number): number {
    if (this.#bytes.length < wanted) this.#bytes = new Uint8Array(wanted);
    while (at < end && this.length < wanted) this.#bytes[this.length++] = bytes[at++];
    return at;
  }

  /** Gives up its bytes. From the first sample that is not whole, they are zeros. */
  drain(sampleBytes: number): Uint8Array {
    const whole = this.length - (this.length % sampleBytes);
    this.length = 0;
    return this.#bytes.fill(0, whole);
  }
}
