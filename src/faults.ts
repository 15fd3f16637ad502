// A fault is data. Its message is made from it here, once, and no code reads a message.
import type { Fault, Remedy, Step } from './types.js';

/** Puts a step into the words of one front end. Undefined where its users cannot take that step. */
export type Wording = (step: Step) => string | undefined;

export const RECOVER: Step = { action: 'recover' };
export const REPAIR: Step = { action: 'repair' };
export const GIVE_RANGE: Step = { action: 'give range' };
export const WRITE_PAM: Step = { action: 'set', option: 'format', value: 'pam' };

const ADVICE = {
  recover: "mode 'recover' keeps what can be read",
  repair: 'repair() can find the cause',
  'read rows': 'read by rows',
  'decode all': 'use decodeAll',
  'look ahead': 'use decode or decodeFrom',
  'choose channels': 'choose some with color',
  'give range': "give transform a range: 'auto' keeps them all, and [0, 1] clamps them",
  'read png': 'convert it with the pnm-wasm command, or decode it with fast-png and give that to transform',
};

function inLibraryWords(step: Step): string {
  if (step.action === 'raise') return `more than ${step.option} (${step.limit}); raise it`;
  if (step.action === 'set') return `use ${step.option} '${step.value}'`;
  return step.action === 'convert' ? `convert the image to color '${step.color}' first` : ADVICE[step.action];
}

export function messageOf({ problem, remedies }: Omit<Fault, 'message'>, wording: Wording = inLibraryWords): string {
  const advice = remedies.map((remedy) => (typeof remedy === 'string' ? remedy : wording(remedy))).filter(Boolean);
  // The words for a limit finish the sentence that says how much is needed.
  const link = isStep(remedies[0], 'raise') ? ', ' : '; ';
  return advice.length > 0 ? problem + link + advice.join(', or ') : problem;
}

export function isStep(remedy: Remedy | undefined, action: Step['action']): boolean {
  return typeof remedy === 'object' && remedy.action === action;
}

export function fault(problem: string, ...remedies: Remedy[]): Fault {
  return { message: messageOf({ problem, remedies }), problem, remedies };
}

/** For a problem that ends with how many bytes are needed. */
export function overLimit(problem: string, maxBytes: number, ...others: Remedy[]): Fault {
  return fault(problem, { action: 'raise', option: 'maxBytes', limit: maxBytes }, ...others);
}

/** The error for a valid image that does not suit what was asked. The problem follows the name of the `option`, if any. */
export function misfit({ message, problem, remedies }: Fault, option?: string): RangeError {
  const error = new RangeError(option ? `${option} ${message}` : message);
  return Object.assign(error, { option, problem, remedies });
}

export function isFault(error: Error): error is Error & Fault {
  return 'problem' in error && 'remedies' in error;
}
