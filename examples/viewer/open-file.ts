import { AsyncPnmReader, type AsyncSource, type Finding, repair } from 'pnm-wasm';

import { contentsOf, isGzip } from './gzip.js';
import type { Fault } from './messages.js';

/** A file of up to the first size is always examined; one of up to the second, if its first frame has a fault. */
const ALWAYS_EXAMINED_BYTES = 2 ** 26;
const EXAMINED_BYTES = 2 ** 29;

/** A copy of a response to draw from while it comes, unless it must be inflated first. */
async function drawableCopy(response: Response): Promise<Response | undefined> {
  if (!response.ok) return undefined;
  const copy = response.clone();
  const reader = response.clone().body?.getReader();
  const start = await reader?.read();
  reader?.cancel().catch(() => {});
  if (!isGzip(start?.value)) return copy;
  copy.body?.cancel().catch(() => {});
  return undefined;
}

/** A browser does not tell a page why. */
function failToFetch(): never {
  throw new Error(
    'The file could not be fetched. Check its address, and that its server sends Access-Control-Allow-Origin; or download it, and drop it here',
  );
}

function bodyOf(response: Response): Promise<Blob> {
  if (!response.ok) throw new Error(`The server answers with HTTP ${response.status}; check the address`);
  return response.blob().catch(failToFetch);
}

/** The file that is being viewed: its bytes, what is wrong with them, and where its frames begin. */
export class OpenFile {
  findings: Finding[] = [];
  /** Set where `repair` changed something. */
  repaired: Blob | undefined;
  gzipFault: Fault | undefined;
  readonly starts: number[] = [0];
  isCounted = false;
  readonly #closing = new AbortController();
  /** For the first frame only, so that it is drawn while a download goes on. */
  #first: Promise<AsyncSource | undefined> | undefined;
  readonly #source: Blob | string;
  readonly #whole: Promise<Blob>;
  #isExamined = false;
  #framesOfFindings: Promise<number[]> | undefined;

  constructor(source: Blob | string) {
    this.#source = source;
    const response =
      typeof source === 'string' ? fetch(source, { signal: this.#closing.signal }).catch(failToFetch) : undefined;
    // A failure is told by the whole file.
    this.#first = response?.then(drawableCopy).catch(() => undefined);
    const stored = response?.then(bodyOf) ?? Promise.resolve(source as Blob);
    this.#whole = stored.then(contentsOf).then(({ blob, fault }) => {
      this.gzipFault = fault;
      return blob;
    });
    // Whoever needs the bytes hears of a failure.
    this.#whole.catch(() => {});
  }

  /** A browser refuses to read a file that has changed since it was chosen. */
  async hasChanged(): Promise<boolean> {
    if (typeof this.#source === 'string') return false;
    const reading = this.#source.slice(0, 1).arrayBuffer();
    return reading.then(
      () => false,
      () => true,
    );
  }

  async blobFrom(frame: number): Promise<Blob> {
    return (this.repaired ?? (await this.#whole)).slice(this.starts[frame]);
  }

  async sourceOf(frame: number): Promise<AsyncSource> {
    const first = this.#first;
    this.#first = undefined;
    return (await first) ?? this.blobFrom(frame);
  }

  /** Runs `repair`, once. True if the bytes have changed by it. */
  async examine(hasFaults: boolean): Promise<boolean> {
    const blob = await this.#whole;
    if (this.#isExamined || blob.size > (hasFaults ? EXAMINED_BYTES : ALWAYS_EXAMINED_BYTES)) return false;
    const input = new Uint8Array(await blob.arrayBuffer());
    const { bytes, findings } = repair(input);
    this.#isExamined = true;
    this.findings = findings;
    if (bytes !== input) this.repaired = new Blob([bytes]);
    return this.repaired !== undefined;
  }

  /** Once the frames are counted: the frame of each finding, if there are several frames. */
  async framesOfFindings(): Promise<number[] | undefined> {
    if (this.starts.length < 2) return undefined;
    this.#framesOfFindings ??= Promise.all(this.findings.map(({ offset }) => this.#frameAt(offset)));
    return this.#framesOfFindings;
  }

  /** A repair moves the frames, so an offset is followed by repairing what comes before it. */
  async #frameAt(offset: number): Promise<number> {
    let position = offset;
    if (this.repaired) {
      const { bytes, findings } = repair(await (await this.#whole).slice(0, offset).arrayBuffer());
      const isFilledUp = findings.some(({ kind, fixed }) => kind === 'TRUNCATED' && fixed);
      position = isFilledUp ? bytes.length - 1 : bytes.length;
    }
    return this.starts.findLastIndex((start) => start <= position);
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
