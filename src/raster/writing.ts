import { WRITING } from '../generated/kernels.js';
import { type Engine, engineFor } from './engine.js';
import { compile } from './module.js';

/** The exports of assembly/writing.ts. */
export interface WritingKernels {
  packBits(from: number, to: number, width: number, rows: number): void;
  invertSamples(from: number, to: number, count: number, size: number, maxval: number): void;
  copySamples(from: number, to: number, count: number, fromStride: number, toStride: number, size: number): void;
}

type WritingEngine = Engine & { kernels: WritingKernels };

/** The shared engine, with the writing kernels added on its memory. A module given to `init` has them already. */
export function writingEngine(): WritingEngine {
  const engine = engineFor();
  if (!('packBits' in engine.kernels)) {
    const { exports } = new WebAssembly.Instance(compile(WRITING), { env: { memory: engine.memory } });
    engine.kernels = { ...engine.kernels, ...exports };
  }
  return engine as WritingEngine;
}
