/** The start of a pixel or sample whose other bytes have not come yet. */
export class Carry {
  length = 0;
  #bytes: Uint8Array | undefined;

  /** Takes bytes until it holds `unit` of them, and returns where it stopped. */
  gather(bytes: Uint8Array, at: number, end: number, unit: number): number {
    if (!this.#bytes || this.#bytes.length < unit) this.#bytes = new Uint8Array(unit);
    while (at < end && this.length < unit) this.#bytes[this.length++] = bytes[at++];
    return at;
  }

  /** Gives up its bytes. From the first sample that is not whole, they are zeros. */
  drain(sampleBytes: number): Uint8Array {
    const whole = this.length - (this.length % sampleBytes);
    this.length = 0;
    return (this.#bytes as Uint8Array).fill(0, whole);
  }
}
