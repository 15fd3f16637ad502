import { fault } from '../faults.js';
import type { Code, Fault } from '../types.js';

/** Where several readings fit and the picture cannot tell them apart, the earliest of these wins. */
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
  'ROW_PADDING',
  'WRONG_SAMPLE_SIZE',
] as const;

export type FindingKind = Code | (typeof KINDS)[number];

/** One thing that `repair` found wrong. Its remedies say what to change in the program that wrote the file. */
export interface Finding extends Fault {
  kind: FindingKind;
  /** Bytes from the start of the input. */
  offset: number;
  /** False if the fault could not be fixed. The image has then been left as it was. */
  fixed: boolean;
  /** The fix is the likeliest reading, but the picture does not confirm it. The message names any others that fit. */
  guess: boolean;
}

/** A finding while its reading is being judged. */
export interface Fix extends Finding {
  /** The count of samples does not prove it, so it becomes a guess unless the picture confirms it. */
  needsEvidence?: boolean;
}

/** A finding, and the image in which it was made, from 0. */
export interface PlacedFinding extends Finding {
  index?: number;
}

export function found(kind: FindingKind, offset: number, what: Fault, fixed: boolean = true): Finding {
  return { kind, message: what.message, problem: what.problem, remedies: what.remedies, offset, fixed, guess: false };
}

export function suspected(kind: FindingKind, offset: number, what: Fault): Fix {
  return { ...found(kind, offset, what), needsEvidence: true };
}

/** The finding as a guess, with a sentence that says why. */
export function guessed(finding: Finding, doubt: string): Finding {
  return { ...doubted(finding, doubt), fixed: true, guess: true };
}

/** The finding, not fixed, with a sentence that says why. */
export function doubted({ kind, offset, problem, remedies }: Finding, doubt: string): Finding {
  return found(kind, offset, fault(`${problem}. ${doubt}`, ...remedies), false);
}

export function unfixed(findings: Finding[]): Finding[] {
  return findings.map((finding) => found(finding.kind, finding.offset, finding, false));
}

/** Keeps one of each kind: the first, unless a later one is less sure. */
export function note(findings: Finding[], finding: Finding): void {
  const index = findings.findIndex(({ kind }) => kind === finding.kind);
  if (index < 0) findings.push(finding);
  else if (findings[index].fixed && (!finding.fixed || (finding.guess && !findings[index].guess)))
    findings[index] = finding;
}
