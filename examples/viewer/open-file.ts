import { AsyncPnmReader, type AsyncSource, type Finding, type PnmError, repair, type Warning } from 'pnm-wasm';

import { contentsOf, isGzip } from './gzip.js';
import type { Fault } from './messages.js';
import { describe } from './wording.js';

/** A file of up to the first size is always examined; one of up to the second, if its first frame has a fault. */
const ALWAYS_EXAMINED_BYTES = 2 ** 26;
const EXAMINED_BYTES = 2 ** 29;

/** A copy of a response to draw from while it comes, unless it must be inflated first. */
async function drawableCopy(response: Response): Promise<Response | undefined> {
  if (!response.ok) return undefined;
  const copy = response.clone();
  const reader = response.clone().body?.getReader();
  const start: number[] = [];
  while (start.length < 2) {
    const next = await reader?.read();
    if (!next?.value) break;
    start.push(...next.value.subarray(0, 2));
  }
  reader?.cancel().catch(() => {});
  if (!isGzip(Uint8Array.from(start))) return copy;
  copy.body?.cancel().catch(() => {});
  return undefined;
}

/** A browser does not tell a page why. */
function failToFetch(): never {
  throw new Error(
    'The file could not be fetched. Check its address, and that its server sends Access-Control-Allow-Origin; or download it, and drop it here',
  );
}

/** If the download breaks, this is as much as has come. */
async function bodyOf(response: Response): Promise<{ blob: Blob; fault?: Fault }> {
  if (!response.ok) throw new Error(`The server answers with HTTP ${response.status}; check the address`);
  const reader = response.body?.getReader();
  const pieces: Blob[] = [];
  try {
    for (let next = await reader?.read(); next?.value; next = await reader?.read()) pieces.push(new Blob([next.value]));
    return { blob: new Blob(pieces) };
  } catch {
    const blob = new Blob(pieces);
    return {
      blob,
      fault: {
        message: `The download broke off after ${blob.size} bytes; reload the page to try again`,
        isError: true,
      },
    };
  }
}

/** The file that is being viewed: its bytes, what is wrong with them, and where its frames begin. */
export class OpenFile {
  findings: Finding[] = [];
  /** Set where `repair` changed something. */
  repaired: Blob | undefined;
  /** Says why only a part of the file's bytes could be had. */
  loss: Fault | undefined;
  /** Once the frames are counted: tells of anything after them. */
  rest: Fault | undefined;
  readonly starts: number[] = [0];
  isCounted = false;
  readonly #closing = new AbortController();
  /** While a download goes on, the first frame is drawn from copies of this. */
  #arriving: Promise<Response | undefined> | undefined;
  readonly #source: Blob | string;
  readonly #whole: Promise<Blob>;
  #isExamined = false;
  #framesOfFindings: Promise<number[]> | undefined;

  constructor(source: Blob | string) {
    this.#source = source;
    const response =
      typeof source === 'string' ? fetch(source, { signal: this.#closing.signal }).catch(failToFetch) : undefined;
    // A failure is told by the whole file.
    this.#arriving = response?.then(drawableCopy).catch(() => undefined);
    const stored = response?.then(bodyOf) ?? Promise.resolve({ blob: source as Blob, fault: undefined });
    this.#whole = stored.then(async (body) => {
      this.#arriving = undefined;
      const contents = await contentsOf(body.blob);
      this.loss = body.fault ?? contents.fault;
      return contents.blob;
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
    return (await this.#arriving)?.clone() ?? this.blobFrom(frame);
  }

  /** Runs `repair`, once. True if the bytes have changed by it. */
  async examine(hasFaults: boolean): Promise<boolean> {
    const blob = await this.#whole;
    // Of a part of a file, `repair` would blame the program that wrote it.
    if (this.loss) return false;
    if (this.#isExamined || blob.size > (hasFaults ? EXAMINED_BYTES : ALWAYS_EXAMINED_BYTES)) return false;
    const input = new Uint8Array(await blob.arrayBuffer());
    const { bytes, findings } = repair(input);
    this.#isExamined = true;
    this.findings = findings;
    if (bytes !== input) this.repaired = new Blob([bytes]);
    return this.repaired !== undefined;
  }

  /** Once the frames are counted: the frame of each finding, if there are several. It is -1 beyond those that are shown. */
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
    return position > (this.rest?.offset ?? Infinity) ? -1 : this.starts.findLastIndex((start) => start <= position);
  }

  async countFrames(onFrame: () => void): Promise<void> {
    const reader = new AsyncPnmReader(await this.blobFrom(0), { mode: 'recover', signal: this.#closing.signal });
    let hasFirst = false;
    try {
      await reader.readHeader();
      hasFirst = true;
      for (let header = await reader.readHeader(); header; header = await reader.readHeader()) {
        this.starts.push(reader.position - header.headerLength);
        onFrame();
      }
      const text = reader.warnings.find(({ code }) => code === 'TRAILING_DATA');
      if (text) this.#tellOfRest(text);
    } catch (error) {
      // A fault in the first header is told when that frame is opened.
      if (hasFirst && (error as PnmError).code) this.#tellOfRest(error as PnmError);
    }
    this.isCounted = true;
    onFrame();
  }

  #tellOfRest(fault: Warning): void {
    const { code, offset } = fault;
    const isTooLarge = !this.#isExamined && !this.loss;
    const why = isTooLarge ? ". The file is too large to be repaired here; try 'pnm-wasm convert --recover'" : '';
    this.rest = {
      code,
      offset,
      message: `More follows frame ${this.starts.length}, and is not shown: ${describe(fault)}${why}`,
    };
  }

  close(): void {
    this.#closing.abort();
  }
}
