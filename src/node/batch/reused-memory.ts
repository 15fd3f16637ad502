import { arrayOfSize, NO_BYTES, type SampleSize } from '../../arrays.js';
import type { Samples } from '../../types.js';
import { createWorkspace } from '../../wasm/workspace.js';
import { LARGE_BYTES } from './read-ahead.js';

/** A smaller output is not worth a workspace, and a larger one may not fit. */
const LEAST_WORKSPACE_BYTES = 0x10000;
const MOST_WORKSPACE_BYTES = 0x80000000;

/** Touching new memory costs as much as decoding dozens of files into it, so one of up to this size serves the next run. */
const MOST_SPARE_BYTES = 0x2000000;

let spare: ReusedMemory | undefined;

/** The memory behind `reuse`. In a workspace, the kernels read the file and write the output in place. */
export class ReusedMemory {
  /** Where a whole file can be read to. It is empty unless the output lies in a workspace. */
  input = NO_BYTES;
  #output = NO_BYTES;

  static take(): ReusedMemory {
    const memory = spare ?? new ReusedMemory();
    spare = undefined;
    return memory;
  }

  /** For when the caller has asked for a result after the last, and so has let go of all that was lent. */
  giveBack(): void {
    if (this.#output.length <= MOST_SPARE_BYTES) spare = this;
  }

  /** An array at the output's start. If that needs more memory, earlier arrays keep the old. */
  lend(size: SampleSize, length: number): Samples {
    // Memory that the caller has transferred has length 0, and is replaced too.
    if (this.#output.length < length * size) this.#grow(Math.max(length * size, this.#output.length * 2));
    return new (arrayOfSize(size))(this.#output.buffer as ArrayBuffer, this.#output.byteOffset, length);
  }

  #grow(outputBytes: number): void {
    const suitsWorkspace = outputBytes >= LEAST_WORKSPACE_BYTES && outputBytes <= MOST_WORKSPACE_BYTES;
    // Only the part of the input that is used takes real memory.
    const workspace = suitsWorkspace ? createWorkspace({ inputBytes: LARGE_BYTES, outputBytes }) : undefined;
    this.input = workspace?.input ?? NO_BYTES;
    this.#output = workspace?.output ?? new Uint8Array(outputBytes);
  }
}
