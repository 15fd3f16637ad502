// What is said about the faults of one input, and what `repair` adds to that.

import { isStep, RECOVER } from '../faults.js';
import type { Settings } from '../options.js';
import type { Finding } from '../repair/findings.js';
import { repairBytes } from '../repair/repair.js';
import type { Code, Fault, Remedy, Warning } from '../types.js';

/** Of the warnings of recover mode, these are errors by default. */
const DAMAGE: readonly Code[] = ['TRUNCATED', 'BAD_SAMPLE'];
/** So many faults of a file wait for its diagnosis. Earlier ones go without. */
const MOST_HELD = 100;

/** Something to be said about an input. The command puts it into words. */
export interface Notice {
  label: 'error' | 'warning' | 'note' | 'repaired' | 'guessed' | 'not repaired';
  what: Omit<Fault, 'message'>;
  /** The image that it is about, from 0. */
  index?: number;
  code?: string;
  offset?: number;
  /** What `repair` has found behind it. */
  causes?: Finding[];
}

function isAboutRepair(remedy: Remedy): boolean {
  return isStep(remedy, 'recover') || isStep(remedy, 'repair');
}

/** True if `repair` has given up. A file whose byte order is only suspected is valid. */
export function isDeclined({ kind, fixed }: Finding): boolean {
  return !fixed && kind !== 'BYTE_ORDER';
}

/** Holds an input's faults until it is known what lies behind them, and whether `--recover` can help. */
export class InputFaults {
  /** False once `--recover` has been given, is known to be of no use, or comes too late. */
  advisesRepair = true;
  /** The image that is being read, from 0. */
  index = 0;
  readonly #notice: (notice: Notice) => void;
  readonly #held: Notice[] = [];
  readonly #codes = new Set<string>();
  #causes: Finding[] = [];

  constructor(notice: (notice: Notice) => void) {
    this.#notice = notice;
  }

  get isEmpty(): boolean {
    return this.#codes.size === 0;
  }

  add(label: Notice['label'], { code, offset, problem, remedies }: Warning): void {
    this.#codes.add(code);
    this.#held.push({ label, index: this.index, code, offset, what: { problem, remedies } });
    if (this.#held.length > MOST_HELD) this.#say(this.#held.splice(0, 1)[0]);
  }

  /** For a command that only uses recover mode to see more. */
  addAsByDefault(warning: Warning): void {
    if (DAMAGE.includes(warning.code)) this.add('error', { ...warning, problem: warning.problem, remedies: [RECOVER] });
    else this.add('warning', warning);
  }

  diagnose(bytes: Uint8Array, settings: Settings): void {
    // A limit that the search itself meets is no cause of the fault.
    const all = repairBytes(bytes, settings, 'diagnose').findings;
    const findings = all.filter(({ kind }) => kind !== 'LIMIT_EXCEEDED');
    if (findings.length === all.length && findings.some(isDeclined)) this.advisesRepair = false;
    // A finding repeats the fault of the same code, unless it says why that cannot be recovered from.
    const recoverable = this.#held.filter(({ what }) => isStep(what.remedies[0], 'recover')).map(({ code }) => code);
    const explains = (finding: Finding): boolean => isDeclined(finding) && recoverable.includes(finding.kind);
    this.#causes = findings.filter((finding) => !this.#codes.has(finding.kind) || explains(finding));
  }

  /** Says all that is held. The last fault gains the causes. */
  flush(): void {
    const causes = this.#causes;
    const last = this.#held.pop();
    for (const held of this.#held.splice(0)) this.#say(held);
    if (last) this.#say({ ...last, causes });
    else if (causes.length > 0) this.#notice({ label: 'note', what: { problem: '', remedies: [] }, causes });
  }

  #say(held: Notice): void {
    const remedies = held.what.remedies.filter((remedy) => this.advisesRepair || !isAboutRepair(remedy));
    this.#notice({ ...held, what: { problem: held.what.problem, remedies } });
  }
}
