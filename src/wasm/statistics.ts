import { STATISTICS } from '../generated/statistics.js';
import type * as twins from '../scalar/statistics.js';
import { type Engine, type KernelsOf, kernelsOn } from './engine.js';

/** The exports of assembly/statistics/. Their twins say what each does. */
export type StatisticsKernels = KernelsOf<typeof twins>;

export function statisticsKernels(engine: Engine): StatisticsKernels {
  return kernelsOn(engine, 'statistics', STATISTICS);
}
