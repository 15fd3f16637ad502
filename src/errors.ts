import { QUOTED } from './cursor.js';
import type { Code, Mode, Warning } from './types.js';

/** Something is wrong with the bytes. A caller's own mistake is a `TypeError` or `RangeError` instead. */
export class PnmError extends Error {
  readonly code: Code;
  /** Bytes from the start of the input. */
  readonly offset: number;
  /** The file's path, where the error comes from a call of `pnm-wasm/node`. */
  declare path?: string;

  constructor(code: Code, message: string, offset: number, options?: { cause?: unknown }) {
    super(message, options);
    this.name = 'PnmError';
    this.code = code;
    this.offset = offset;
  }
}

const RECOVER_REMEDY = "mode 'recover' keeps what can be read";
export const REPAIR_REMEDY = 'repair() can find the cause';

/** Turns a position in the input as it is read, such as in UTF-16 code units, into an offset in the caller's bytes. */
export type Locate = (position: number) => number;
const unmoved: Locate = (position) => position;

/** One image's faults: the one place where the mode decides between an error and a warning. */
export class Report {
  readonly warnings: Warning[] = [];

  constructor(
    readonly mode: Mode,
    public locate: Locate = unmoved,
  ) {}

  /** An error in every mode. */
  fail(code: Code, message: string, position: number): never {
    throw new PnmError(code, message, this.locate(position));
  }

  /** An error in strict mode only. */
  warn(code: Code, message: string, position: number): void {
    if (this.mode === 'strict') this.fail(code, message, position);
    if (!this.warnings.some((warning) => warning.code === code)) {
      this.warnings.push({ code, message, offset: this.locate(position) });
    }
  }

  /** An error except in recover mode. Only the error gives the remedy. */
  damage(code: Code, message: string, position: number, remedy: string = RECOVER_REMEDY): void {
    if (this.mode !== 'recover') this.fail(code, `${message}; ${remedy}`, position);
    this.warn(code, message, position);
  }
}

/** A file's text as a message may show it: short, and printable. */
export function showText(text: string): string {
  return `'${text.slice(0, QUOTED).replace(/[^ -~]/g, '?')}'`;
}
