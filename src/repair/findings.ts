import type { Code } from '../types.js';

/** The kinds that say more than an error code. Where several guesses fit, the earliest of these wins. */
export const KINDS = [
  'TEXT_BEFORE_IMAGE',
  'TEXT_IN_RASTER',
  'DECIMAL_NUMBERS',
  'NOT_A_NUMBER',
  'OUT_OF_RANGE',
  'WRONG_MAGIC',
  'WRONG_MAXVAL',
  'EXTRA_SEPARATOR',
  'UTF8_SAMPLES',
  'BYTE_ORDER',
  'PACKED_BITS',
  'WRONG_HEIGHT',
] as const;

export type FindingKind = Code | (typeof KINDS)[number];

export interface Finding {
  kind: FindingKind;
  /** The cause, and what to change in the program that wrote the file. */
  message: string;
  /** Bytes from the start of the input. */
  offset: number;
  fixed: boolean;
}

export function found(kind: FindingKind, offset: number, message: string, fixed: boolean = true): Finding {
  return { kind, message, offset, fixed };
}

/** Keeps one of each kind: the first, unless a later one is not fixed. */
export function note(findings: Finding[], finding: Finding): void {
  const index = findings.findIndex(({ kind }) => kind === finding.kind);
  if (index < 0) findings.push(finding);
  else if (findings[index].fixed && !finding.fixed) findings[index] = finding;
}
