import { TRANSFORMING } from '../generated/transforming.js';
import type * as twins from '../scalar/transforming/index.js';
import { type Engine, type KernelsOf, kernelsOn } from './engine.js';

/** The exports of assembly/transforming/. Their twins say what each does. */
export type TransformingKernels = KernelsOf<typeof twins>;

export function transformingKernels(engine: Engine): TransformingKernels {
  return kernelsOn(engine, 'transforming', TRANSFORMING);
}
