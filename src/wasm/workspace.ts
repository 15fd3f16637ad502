import { decodingKernels } from '../generated/decoding.js';
import { checkOptions, wholeNumber } from '../options.js';
import type { Owned } from '../types.js';
import { SCRATCH_BYTES } from './constants.js';
import { createEngine, engineFor } from './engine.js';

interface WorkspaceOptions {
  /** The length of `input`: that of the largest file, with its header. */
  inputBytes: number;
  /** The length of `output`: the bytes of the largest decoded image. */
  outputBytes: number;
}

export interface Workspace {
  /** Read a file into this, and decode the part that it fills. */
  input: Owned<Uint8Array>;
  /** Pass this, or any kind of array over a part of it, as the `into` option. */
  output: Owned<Uint8Array>;
}

/** Addresses have 32 bits, and the scratch area needs its share. */
const MAX_BYTES = 0xfff00000;

/**
 * Makes an input and an output array in WebAssembly memory. Decoding from the one into the other copies nothing. Make
 * few, and use them again.
 *
 * @example
 * const { input, output } = createWorkspace({ inputBytes: 2 ** 24, outputBytes: 2 ** 24 });
 * input.set(bytes);
 * decode(input.subarray(0, bytes.length), { type: 'uint8', into: output });
 *
 * @throws {PnmError} With `WASM_UNAVAILABLE`, if no more such memory can be had.
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 */
export function createWorkspace(options: WorkspaceOptions): Workspace {
  const inputBytes = wholeNumber('inputBytes', checkOptions(options).inputBytes, 0, MAX_BYTES);
  const outputBytes = wholeNumber('outputBytes', options.outputBytes, 0, MAX_BYTES - inputBytes);
  // On a cache line, so that any kind of array can view the output.
  const outputAt = Math.ceil(inputBytes / 64) * 64;
  // Workspaces may use up all the memories that a page can have, so ordinary calls get theirs first.
  engineFor();
  const engine = createEngine(outputAt + outputBytes);
  const { buffer } = engine;
  // Starting the kernels now means that a runtime which cannot run them says so here.
  decodingKernels(engine);
  return {
    input: new Uint8Array(buffer, SCRATCH_BYTES, inputBytes),
    output: new Uint8Array(buffer, SCRATCH_BYTES + outputAt, outputBytes),
  };
}
