import { TRANSFORMING } from '../generated/modules.js';
import { type Engine, kernelsOn } from './engine.js';

/** The exports of assembly/transforming/. The twins in src/scalar/transforming/ say what each does. */
export interface TransformingKernels {
  findExtremes(from: number, count: number, size: number, stride: number): void;
  stretch(
    from: number,
    to: number,
    count: number,
    fromSize: number,
    toSize: number,
    newMax: number,
    prescale: number,
    origin: number,
    factor: number,
    offset: number,
  ): void;
  rescaleChannel(
    from: number,
    to: number,
    count: number,
    channels: number,
    fromSize: number,
    toSize: number,
    maxval: number,
    newMax: number,
  ): void;
  normalize(from: number, to: number, count: number, period: number): void;
  addByteRows(from: number, to: number, count: number, rows: number): void;
  addRow(from: number, to: number, count: number, size: number, weight: number, channels: number, alpha: number): void;
  sumColumns(from: number, to: number, pixels: number, channels: number, table: number, factor: number): void;
  finishRow(
    from: number,
    to: number,
    count: number,
    size: number,
    factor: number,
    newMax: number,
    channels: number,
    alpha: number,
  ): void;
}

export function transformingKernels(engine: Engine): TransformingKernels {
  return kernelsOn(engine, 'transforming', TRANSFORMING);
}
