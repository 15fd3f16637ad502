import { PNG } from '../generated/png.js';
import type * as twins from '../scalar/png.js';
import { type Engine, type KernelsOf, kernelsOn } from './engine.js';

/** The exports of assembly/png/. Their twins say what each does. */
export type PngKernels = KernelsOf<typeof twins>;

export function pngKernels(engine: Engine): PngKernels {
  return kernelsOn(engine, 'png', PNG);
}
