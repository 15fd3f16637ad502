import type { Code } from '../types.js';

/** Where several guesses fit and the picture cannot tell them apart, the earliest of these wins. */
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
  'TRUNCATED',
  'WRONG_WIDTH',
  'WRONG_SAMPLE_SIZE',
] as const;

export type FindingKind = Code | (typeof KINDS)[number];

export interface Finding {
  kind: FindingKind;
  /** The cause, and what to change in the program that wrote the file. */
  message: string;
  /** Bytes from the start of the input. */
  offset: number;
  /** If it is false, the image has been left as it was. */
  fixed: boolean;
}

export function found(kind: FindingKind, offset: number, message: string, fixed: boolean = true): Finding {
  return { kind, message, offset, fixed };
}

export function unfixed(findings: Finding[]): Finding[] {
  return findings.map((finding) => ({ ...finding, fixed: false }));
}

/** Keeps one of each kind: the first, unless a later one is not fixed. */
export function note(findings: Finding[], finding: Finding): void {
  const index = findings.findIndex(({ kind }) => kind === finding.kind);
  if (index < 0) findings.push(finding);
  else if (findings[index].fixed && !finding.fixed) findings[index] = finding;
}
