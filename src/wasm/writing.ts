import { WRITING } from '../generated/writing.js';
import { type Engine, kernelsOn } from './engine.js';

/** The exports of assembly/writing/. The twins in src/scalar/writing.ts say what each does. */
export interface WritingKernels {
  packBits(from: number, to: number, width: number, rows: number): void;
  invertSamples(from: number, to: number, count: number, size: number, maxval: number): void;
  copySamples(from: number, to: number, count: number, fromStride: number, toStride: number, size: number): void;
  countDigits(from: number, count: number, size: number): number;
  printSamples(
    from: number,
    to: number,
    count: number,
    size: number,
    rowSamples: number,
    maxval: number,
    isBitmap: boolean,
  ): number;
}

export function writingKernels(engine: Engine): WritingKernels {
  return kernelsOn(engine, 'writing', WRITING);
}
