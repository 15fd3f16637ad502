import type { Twins } from '../wasm/engine.js';
import * as decoding from './decoding/index.js';
import { type Memory, viewsOf } from './memory.js';
import * as png from './png.js';
import * as statistics from './statistics.js';
import * as transforming from './transforming/index.js';
import * as writing from './writing.js';

/** Gives what ties a capability's twins to a memory, so that they can be called like its kernels. */
function bound(
  twins: Record<string, (memory: Memory, ...values: never[]) => unknown>,
): (buffer: ArrayBuffer) => unknown {
  const entries = Object.entries(twins);
  return (buffer) => {
    const memory = viewsOf(buffer);
    return Object.fromEntries(entries.map(([name, twin]) => [name, twin.bind(undefined, memory)]));
  };
}

export const TWINS: Twins = {
  decoding: bound(decoding),
  png: bound(png),
  statistics: bound(statistics),
  transforming: bound(transforming),
  writing: bound(writing),
};
