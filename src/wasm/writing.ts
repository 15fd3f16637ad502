import { WRITING } from '../generated/writing.js';
import type * as twins from '../scalar/writing.js';
import { type Engine, type KernelsOf, kernelsOn } from './engine.js';

/** The exports of assembly/writing/. Their twins say what each does. */
export type WritingKernels = KernelsOf<typeof twins>;

export function writingKernels(engine: Engine): WritingKernels {
  return kernelsOn(engine, 'writing', WRITING);
}
