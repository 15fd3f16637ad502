import { type FileError, toError } from '../node/batch/errors.js';
import type { Finding } from '../repair/findings.js';
import type { Remedy } from '../types.js';
/** One thing to be said about an input. It is plain data, which the command puts into words. */
export interface Remark {
  label: 'error' | 'warning' | 'note' | 'repaired' | 'guessed' | 'not repaired';
  problem: string;
  remedies?: Remedy[];
  /** The option that the problem is about. Its name comes before the problem. */
  option?: string;
  /** The image that it is about, from 0. */
  index?: number;
  code?: string;
  offset?: number;
  /** What `repair` has found behind it. */
  causes?: Finding[];
}

/** Standard output takes no more. That is no input's fault, and ends the command. */
export class BrokenOutput extends Error {}

export function remarkOf(thrown: unknown): Remark {
  if (thrown instanceof BrokenOutput) throw thrown;
  const error: FileError & Partial<Omit<Remark, 'label'>> = toError(thrown);
  const { problem = error.message, remedies, option, code, offset } = error;
  return { label: 'error', problem, remedies, option, code, offset };
}
