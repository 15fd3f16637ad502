import { PNG } from '../generated/png.js';
import { type Engine, kernelsOn } from './engine.js';

/** The exports of assembly/png/. The twins in src/scalar/png.ts say what each does. */
export interface PngKernels {
  filterRows(from: number, to: number, rowBytes: number, rows: number, pixelBytes: number, filter: number): void;
  packGray(from: number, to: number, width: number, rows: number, bits: number): void;
  adler32(from: number, count: number, checksum: number): number;
}

export function pngKernels(engine: Engine): PngKernels {
  return kernelsOn(engine, 'png', PNG);
}
