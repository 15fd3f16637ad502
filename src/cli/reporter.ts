import { BrokenOutput, countOf, type Remark, remarkOf } from '../internal/index.js';
import { ClosedPipe, type Host } from './host.js';
import { NOT_UTF8 } from './paths.js';
import { describeFault, escapeControls, nameOf, reasonOf } from './text.js';

/** The command was called wrongly, whatever the files hold. */
export class UsageError extends Error {}

/** How the search for inputs tells of a path. */
export type Say = (path: string, remark: Remark) => void;

const PROGRESS_AFTER_MS = 500;
const PROGRESS_EVERY_MS = 100;
const ERASE_LINE = '\r\x1b[K';

function messageFor(path: string, remark: Remark): string {
  const isMisnamed = remark.code === 'ENOENT' && path.includes(NOT_UTF8);
  return isMisnamed
    ? 'The name is not UTF-8, so it cannot be opened; rename it, as with convmv'
    : describeFault(remark);
}

function describeRemark(path: string, remark: Remark): string {
  const { label, index, code, offset, causes = [] } = remark;
  const kind = offset === undefined ? label : `byte ${offset}: ${label} ${code}`;
  const sentences = causes.map((cause) => `Cause, ${cause.kind} at byte ${cause.offset}: ${describeFault(cause)}`);
  const place = index ? `In image ${index + 1}: ` : '';
  return `${nameOf(path)}: ${kind}: ${place}${[messageFor(path, remark), ...sentences].filter(Boolean).join('. ')}`;
}

function remarkAsJson(path: string, remark: Remark): string {
  const { label, index, code, offset } = remark;
  const causes = (remark.causes ?? []).map((cause) => ({
    kind: cause.kind,
    offset: cause.offset,
    message: describeFault(cause),
  }));
  return JSON.stringify({ path, index, level: label, code, offset, message: messageFor(path, remark), causes });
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
