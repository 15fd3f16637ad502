import { isFault, toError } from '../internal/index.js';
import { BrokenOutput, ClosedPipe, type Host } from './host.js';
import { countOf, describeFault, escapeControls, nameOf, reasonOf } from './text.js';

/** The command was called wrongly, whatever the files hold. */
export class UsageError extends Error {}

/** One line about a file. */
export interface Remark {
  label: 'error' | 'warning' | 'note' | 'repaired' | 'guessed' | 'not repaired';
  message: string;
  /** The image that it is about, from 0. */
  index?: number;
  code?: string;
  offset?: number;
  /** What `repair` has found behind it. */
  causes?: { kind: string; offset: number; message: string }[];
}

/** The part of a reporter that the search for inputs needs. */
export type SearchReporter = Pick<Reporter, 'host' | 'remark' | 'refuse'>;

const PROGRESS_AFTER_MS = 500;
const PROGRESS_EVERY_MS = 100;
const ERASE_LINE = '\r\x1b[K';

export function remarkOf(thrown: unknown): Remark {
  if (thrown instanceof BrokenOutput) throw thrown;
  const error = toError(thrown);
  const message = isFault(error) ? describeFault(error) : error.message;
  return { label: 'error', message, code: error.code, offset: error.offset };
}

function describeRemark(path: string, { label, message, index, code, offset, causes = [] }: Remark): string {
  const kind = offset === undefined ? label : `byte ${offset}: ${label} ${code}`;
  const sentences = causes.map((cause) => `Cause, ${cause.kind} at byte ${cause.offset}: ${cause.message}`);
  const place = index ? `In image ${index + 1}: ` : '';
  return `${nameOf(path)}: ${kind}: ${place}${[message, ...sentences].filter(Boolean).join('. ')}`;
}

function remarkAsJson(path: string, { label, message, index, code, offset, causes = [] }: Remark): string {
  return JSON.stringify({ path, index, level: label, code, offset, message, causes });
}

/** Every line that the command prints goes through here, which escapes it and keeps the progress line out of its way. */
export class Reporter {
  /** Some file was bad. */
  hasFailed = false;
  /** Remarks are the command's result then, and go to standard output. */
  printsJson = false;
  files = 0;
  fileTotal: number | undefined;
  #images = 0;
  #drawAt = performance.now() + PROGRESS_AFTER_MS;
  #isDrawn = false;

  constructor(readonly host: Host) {}

  print(line: string): void {
    this.printRaw(`${escapeControls(line)}\n`);
  }

  printRaw(data: Uint8Array | string): void {
    if (this.host.outScreen) this.eraseProgress();
    try {
      this.host.out(data);
    } catch (error) {
      throw error instanceof ClosedPipe
        ? error
        : new BrokenOutput(`standard output cannot be written: ${reasonOf(error)}`);
    }
  }

  notify(line: string): void {
    this.eraseProgress();
    this.host.err(`${escapeControls(line)}\n`);
  }

  remark(path: string, remark: Remark): void {
    this.hasFailed ||= remark.label === 'error';
    if (this.printsJson) this.printRemark(path, remark);
    else this.notify(describeRemark(path, remark));
  }

  /** The same on standard output. */
  printRemark(path: string, remark: Remark): void {
    this.hasFailed ||= remark.label === 'error';
    this.print(this.printsJson ? remarkAsJson(path, remark) : describeRemark(path, remark));
  }

  refuse(path: string, error: unknown): void {
    this.remark(path, remarkOf(error));
  }

  progress(files: number, images: number): void {
    this.files += files;
    this.#images += images;
    const screen = this.host.errScreen;
    if (!screen || performance.now() < this.#drawAt) return;
    const done = this.fileTotal ? `${this.files} of ${countOf(this.fileTotal, 'file')}` : countOf(this.files, 'file');
    this.host.err(ERASE_LINE + `${done}, ${countOf(this.#images, 'image')}`.slice(0, screen.columns - 1));
    this.#isDrawn = true;
    this.#drawAt = performance.now() + PROGRESS_EVERY_MS;
  }

  eraseProgress(): void {
    if (this.#isDrawn) this.host.err(ERASE_LINE);
    this.#isDrawn = false;
  }
}
