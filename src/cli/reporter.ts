import { toError } from '../node/batch/errors.js';
import { ClosedPipe, type Host } from './host.js';
import { countOf, escapeControls, nameOf, withFlags } from './text.js';

/** The command was called wrongly, whatever the files hold. */
export class UsageError extends Error {}

/** One line about a file. */
export interface Remark {
  label: 'error' | 'warning' | 'note' | 'repaired' | 'not repaired';
  message: string;
  code?: string;
  offset?: number;
}

const PROGRESS_AFTER_MS = 500;
const PROGRESS_EVERY_MS = 100;
const ERASE_LINE = '\r\x1b[K';

function describeRemark(path: string, { label, message, code, offset }: Remark): string {
  const kind = offset === undefined ? label : `byte ${offset}: ${label} ${code}`;
  return `${nameOf(path)}: ${kind}: ${withFlags(message)}`;
}

/** Every line that the command prints goes through here, which escapes it and keeps the progress line out of its way. */
export class Reporter {
  /** Some file was bad. */
  hasFailed = false;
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
    this.host.out(data);
  }

  notify(line: string): void {
    this.eraseProgress();
    this.host.err(`${escapeControls(line)}\n`);
  }

  remark(path: string, remark: Remark): void {
    this.hasFailed ||= remark.label === 'error';
    this.notify(describeRemark(path, remark));
  }

  /** Marks the run as failed, and gives the line that says why. */
  blame(path: string, error: unknown): string {
    if (error instanceof ClosedPipe) throw error;
    this.hasFailed = true;
    const { message, code, offset } = toError(error);
    return describeRemark(path, { label: 'error', message, code, offset });
  }

  refuse(path: string, error: unknown): void {
    this.notify(this.blame(path, error));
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
