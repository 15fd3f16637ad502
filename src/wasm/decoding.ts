import { DECODING } from '../generated/decoding.js';
import type * as twins from '../scalar/decoding/index.js';
import { type Engine, type KernelsOf, kernelsOn } from './engine.js';

/** The exports of assembly/decoding/. Their twins say what each does. */
export type DecodingKernels = KernelsOf<typeof twins>;

export function decodingKernels(engine: Engine): DecodingKernels {
  return kernelsOn(engine, 'decoding', DECODING);
}
