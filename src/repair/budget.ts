export class OverLimit extends Error {}

export class MemoryBudget {
  /** The bytes that are held. Whoever lets go of some sets this back. */
  held = 0;

  constructor(readonly maxBytes: number) {}

  /** To be called before so many bytes are allocated. */
  take(bytes: number): void {
    if (this.held + bytes > this.maxBytes) throw new OverLimit();
    this.held += bytes;
  }

  newBytes(length: number): Uint8Array<ArrayBuffer> {
    this.take(length);
    return new Uint8Array(length);
  }
}
