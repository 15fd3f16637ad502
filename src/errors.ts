import { QUOTED } from './cursor.js';
import { fault, RECOVER } from './faults.js';
import type { Code, Fault, Mode, Remedy, Warning } from './types.js';

/**
 * What is thrown when something is wrong with a file. `code` is for programs, and `message` says what to do. A caller's
 * own mistake is a `TypeError` or `RangeError` instead.
 *
 * @example
 * try {
 *   decode(bytes);
 * } catch (error) {
 *   if (error instanceof PnmError) console.log(error.code, error.offset);
 * }
 */
export class PnmError extends Error implements Fault {
  readonly code: Code;
  /** Bytes from the start of the input. */
  readonly offset: number;
  /** What was found. It names no option and no call. */
  readonly problem: string;
  /** The ways out, of which one is enough. */
  readonly remedies: Remedy[];
  /** The file's path, where the error comes from a call of `pnm-wasm/node`. */
  declare path?: string;

  constructor(code: Code, what: Fault | string, offset: number, options?: { cause?: unknown }) {
    const { message, problem, remedies } = asFault(what);
    super(message, options);
    this.name = 'PnmError';
    this.code = code;
    this.offset = offset;
    this.problem = problem;
    this.remedies = remedies;
  }
}

/** A string is a problem that has no remedy. */
function asFault(what: Fault | string): Fault {
  return typeof what === 'object' ? what : fault(what);
}

/** Turns a position in the input as it is read, such as in UTF-16 code units, into an offset in the caller's bytes. */
export type Locate = (position: number) => number;
/** The warnings of recover mode that are errors by default, with the remedies that those errors give. */
export const damages: WeakMap<Warning, Remedy[]> = /* @__PURE__ */ new WeakMap();

const unmoved: Locate = (position) => position;

/** One image's faults: the one place where the mode decides between an error and a warning. */
export class Report {
  readonly warnings: Warning[] = [];

  constructor(
    readonly mode: Mode,
    public locate: Locate = unmoved,
    /** How many warnings of one code it keeps. */
    readonly mostAlike: number = 1,
  ) {}

  /** An error in every mode. */
  fail(code: Code, what: Fault | string, position: number): never {
    throw new PnmError(code, what, this.locate(position));
  }

  /** An error in strict mode only. */
  warn(code: Code, what: Fault | string, position: number): void {
    if (this.mode === 'strict') this.fail(code, what, position);
    const found = asFault(what);
    const alike = this.warnings.filter((warning) => warning.code === code);
    if (alike.length >= this.mostAlike || alike.some(({ problem }) => problem === found.problem)) return;
    this.warnings.push({ code, ...found, offset: this.locate(position) });
  }

  /** An error except in recover mode. Only the error gives the remedies. */
  damage(code: Code, problem: string, position: number, remedies: Remedy[] = [RECOVER]): void {
    if (this.mode !== 'recover') this.fail(code, fault(problem, ...remedies), position);
    const { length } = this.warnings;
    this.warn(code, problem, position);
    if (this.warnings.length > length) damages.set(this.warnings[length], remedies);
  }

  warningOf(code: Code): Warning | undefined {
    return this.warnings.find((warning) => warning.code === code);
  }
}

function inHexadecimal(character: string): string {
  return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
}

/** A file's text as a message may show it: short, and printable. */
export function showText(text: string): string {
  return `'${text.slice(0, QUOTED).replace(/[^ -~]/g, inHexadecimal)}'`;
}
