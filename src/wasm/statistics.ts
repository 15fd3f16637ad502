import { STATISTICS } from '../generated/statistics.js';
import { type Engine, kernelsOn } from './engine.js';

/** The exports of assembly/statistics/. The twins in src/scalar/statistics.ts say what each does. */
export interface StatisticsKernels {
  tallyBytes(from: number, steps: number, stride: number): void;
  tallySamples(from: number, steps: number, stride: number, size: number, noData: number): void;
}

export function statisticsKernels(engine: Engine): StatisticsKernels {
  return kernelsOn(engine, 'statistics', STATISTICS);
}
