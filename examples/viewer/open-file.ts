import { AsyncPnmReader, type AsyncSource, type Finding, repair } from 'pnm-wasm';

/** A file of up to the first size is always examined; one of up to the second, if its first frame has a fault. */
const ALWAYS_EXAMINED_BYTES = 2 ** 26;
const EXAMINED_BYTES = 2 ** 29;

/** The file that is being viewed: its bytes, what is wrong with them, and where its frames begin. */
export class OpenFile {
  findings: Finding[] = [];
  /** Set where `repair` changed something. */
  repaired: Blob | undefined;
  readonly starts: number[] = [0];
  isCounted = false;
  readonly #closing = new AbortController();
  /** For the first frame only, so that it is drawn while a download goes on. */
  #first: Promise<AsyncSource> | undefined;
  readonly #whole: Promise<Blob>;
  #isExamined = false;

  constructor(source: Blob | string) {
    if (typeof source === 'string') {
      const response = fetch(source, { signal: this.#closing.signal });
      this.#first = response.then((given) => given.clone());
      this.#whole = response.then((given) =>
        given.ok ? given.blob() : Promise.reject(new Error(`HTTP ${given.status}`)),
      );
      // Whoever needs the bytes hears of a failure.
      this.#whole.catch(() => {});
    } else this.#whole = Promise.resolve(source);
  }

  async blobFrom(frame: number): Promise<Blob> {
    return (this.repaired ?? (await this.#whole)).slice(this.starts[frame]);
  }

  sourceOf(frame: number): Promise<AsyncSource> {
    const first = this.#first;
    this.#first = undefined;
    return first ?? this.blobFrom(frame);
  }

  /** Runs `repair`, once. True if the bytes have changed by it. */
  async examine(hasFaults: boolean): Promise<boolean> {
    const blob = await this.#whole;
    if (this.#isExamined || blob.size > (hasFaults ? EXAMINED_BYTES : ALWAYS_EXAMINED_BYTES)) return false;
    const input = new Uint8Array(await blob.arrayBuffer());
    const { bytes, findings } = repair(input);
    this.#isExamined = true;
    this.findings = findings;
    if (bytes !== input) this.repaired = new Blob([bytes as Uint8Array<ArrayBuffer>]);
    return this.repaired !== undefined;
  }

  async countFrames(onFrame: () => void): Promise<void> {
    const reader = new AsyncPnmReader(await this.blobFrom(0), { signal: this.#closing.signal });
    try {
      await reader.readHeader();
      for (let header = await reader.readHeader(); header; header = await reader.readHeader()) {
        this.starts.push(reader.position - header.headerLength);
        onFrame();
      }
    } catch {
      // A bad frame is the last, and says what is wrong when it is opened.
    }
    this.isCounted = true;
    onFrame();
  }

  close(): void {
    this.#closing.abort();
  }
}
