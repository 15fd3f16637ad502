import { TRANSFORMING } from '../generated/transforming.js';
import { type Engine, kernelsOn } from './engine.js';

/** The exports of assembly/transforming/. The twins in src/scalar/transforming/ say what each does. */
export interface TransformingKernels {
  findExtremes(from: number, count: number, size: number, stride: number, noData: number): void;
  pickSamples(
    from: number,
    to: number,
    count: number,
    size: number,
    first: number,
    step: number,
    channels: number,
    colors: number,
    firstChannel: number,
    noData: number,
  ): number;
  markMissing(from: number, to: number, count: number, size: number, noData: number): void;
  layOver(from: number, to: number, pixels: number, channels: number, alpha: number, isAllOrNothing: boolean): void;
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
  mirrorRows(from: number, to: number, width: number, rows: number, pixelBytes: number): void;

  averageByteRows(from: number, to: number, count: number, entry: number, snap: number): void;
  averageByteRowsFinely(from: number, to: number, count: number, entry: number, snap: number): void;
  averageRows(from: number, to: number, count: number, entry: number, size: number, weighted: number): void;
  averageRowsExactly(from: number, to: number, count: number, entry: number, size: number, weighted: number): void;
  averageColumns(from: number, to: number, pixels: number, channels: number, table: number, entryBytes: number): void;
  averageColumnsExactly(
    from: number,
    to: number,
    pixels: number,
    channels: number,
    table: number,
    entryBytes: number,
  ): void;
  rowsToQuads(from: number, to: number, count: number, rowBytes: number): void;
  roundExactly(at: number, count: number, factor: number, newMax: number): void;
  quadsToFloats(
    from: number,
    to: number,
    count: number,
    gap: number,
    maxval: number,
    clamps: boolean,
    mean: number,
    std: number,
  ): void;
  quadsToWholeNumbers(from: number, to: number, count: number, size: number, factor: number, newMax: number): void;
  divideByAlpha(at: number, pixels: number, colors: number, maxval: number, snap: number): void;

  averageByteRowsToWords(from: number, to: number, count: number, entry: number): void;
  rowsToOcts(from: number, to: number, count: number, rowBytes: number): void;
  averageOctColumns(
    from: number,
    to: number,
    pixels: number,
    channels: number,
    table: number,
    entryBytes: number,
  ): void;
  octsToBytes(from: number, to: number, count: number, maxval: number): void;

  addByteRows(from: number, to: number, count: number, rows: number): void;
  addRow(
    from: number,
    to: number,
    count: number,
    size: number,
    weight: number,
    channels: number,
    weighted: number,
  ): void;
  sumColumns(
    from: number,
    to: number,
    pixels: number,
    channels: number,
    table: number,
    entryBytes: number,
    factor: number,
  ): void;
  finishRow(
    from: number,
    to: number,
    count: number,
    size: number,
    factor: number,
    newMax: number,
    clamps: boolean,
    channels: number,
    weighted: number,
  ): void;
}

export function transformingKernels(engine: Engine): TransformingKernels {
  return kernelsOn(engine, 'transforming', TRANSFORMING);
}
