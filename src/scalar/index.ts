import type { DecodingKernels } from '../wasm/decoding.js';
import type { Twins } from '../wasm/engine.js';
import type { PngKernels } from '../wasm/png.js';
import type { StatisticsKernels } from '../wasm/statistics.js';
import type { TransformingKernels } from '../wasm/transforming.js';
import type { WritingKernels } from '../wasm/writing.js';
import * as decoding from './decoding/index.js';
import { type Memory, viewsOf } from './memory.js';
import * as png from './png.js';
import * as statistics from './statistics.js';
import * as transforming from './transforming/index.js';
import * as writing from './writing.js';

/** A twin takes the memory, and then its kernel's arguments. */
type TwinsOf<Kernels> = {
  [Name in keyof Kernels]: Kernels[Name] extends (...values: infer Values) => infer Result
    ? (memory: Memory, ...values: Values) => Result
    : never;
};

/** Gives what ties a capability's twins to a memory, so that they can be called like its kernels. */
function bound<Kernels>(twins: TwinsOf<Kernels>): (buffer: ArrayBuffer) => unknown {
  const entries = Object.entries<(memory: Memory, ...values: never[]) => unknown>(twins);
  return (buffer) => {
    const memory = viewsOf(buffer);
    return Object.fromEntries(entries.map(([name, twin]) => [name, twin.bind(undefined, memory)]));
  };
}

export const TWINS: Twins = {
  decoding: bound<DecodingKernels>(decoding),
  png: bound<PngKernels>(png),
  statistics: bound<StatisticsKernels>(statistics),
  transforming: bound<TransformingKernels>(transforming),
  writing: bound<WritingKernels>(writing),
};
