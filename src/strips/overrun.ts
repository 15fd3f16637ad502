// Kernels work in whole vectors, and write up to SLACK bytes past their end. Where they write straight into a caller's
// array, those bytes are put back afterwards.
import { SCRATCH_BYTES, SLACK } from '../wasm/constants.js';
import type { Engine } from '../wasm/engine.js';

/** False if the overrun from `end` on would fall on the input that is being read. */
export function mayOverrun(end: number, input: number, inputLength: number): boolean {
  return end + SLACK <= input || end >= input + inputLength;
}

export function saveOverrun({ bytes }: Engine, end: number): void {
  bytes.copyWithin(SCRATCH_BYTES - SLACK, end, end + SLACK);
}

export function restoreOverrun({ bytes }: Engine, end: number): void {
  bytes.copyWithin(end, SCRATCH_BYTES - SLACK, SCRATCH_BYTES);
}
