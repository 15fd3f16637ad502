// What is said about the faults of one input, and what `repair` adds to that.

import { damages } from '../errors.js';
import { isStep } from '../faults.js';
import type { Settings } from '../options.js';
import type { Finding } from '../repair/findings.js';
import type { Remedy, Warning } from '../types.js';
import type { Remark } from './remarks.js';

/** So many faults of a file wait for its diagnosis. Earlier ones go without. */
const MOST_HELD = 100;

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
  readonly #held: Remark[] = [];
  readonly #codes = new Set<string>();
  #causes: Finding[] = [];

  constructor(private readonly remark: (remark: Remark) => void) {}

  get isEmpty(): boolean {
    return this.#codes.size === 0;
  }

  add(label: Remark['label'], { code, offset, problem, remedies }: Warning): void {
    this.#codes.add(code);
    this.#held.push({ label, index: this.index, code, offset, problem, remedies });
    if (this.#held.length > MOST_HELD) this.#say(this.#held.splice(0, 1)[0]);
  }

  /** For a command that only uses recover mode to see more. */
  addAsByDefault(warning: Warning): void {
    const remedies = damages.get(warning);
    if (remedies) this.add('error', { ...warning, remedies });
    else this.add('warning', warning);
  }

  async diagnose(bytes: Uint8Array, settings: Settings): Promise<void> {
    const { repairBytes } = await import('../repair/repair.js');
    // A limit that the search itself meets is no cause of the fault.
    const all = repairBytes(bytes, settings, 'diagnose').findings;
    const findings = all.filter(({ kind }) => kind !== 'LIMIT_EXCEEDED');
    if (findings.length === all.length && findings.some(isDeclined)) this.advisesRepair = false;
    // A finding repeats the fault of the same code, unless it says why that cannot be recovered from.
    const recoverable = this.#held.filter(({ remedies }) => isStep(remedies?.[0], 'recover')).map(({ code }) => code);
    const explains = (finding: Finding): boolean => isDeclined(finding) && recoverable.includes(finding.kind);
    this.#causes = findings.filter((finding) => !this.#codes.has(finding.kind) || explains(finding));
  }

  /** Says all that is held. The last fault gains the causes. */
  flush(): void {
    const causes = this.#causes;
    const last = this.#held.pop();
    for (const held of this.#held.splice(0)) this.#say(held);
    if (last) this.#say({ ...last, causes });
    else if (causes.length > 0) this.remark({ label: 'note', problem: '', causes });
  }

  #say(held: Remark): void {
    const wanted = (held.remedies ?? []).filter((remedy) => this.advisesRepair || !isAboutRepair(remedy));
    // To the command, the two are one flag.
    const remedies = wanted.filter((remedy) => !isAboutRepair(remedy) || remedy === wanted.find(isAboutRepair));
    this.remark({ ...held, remedies });
  }
}
