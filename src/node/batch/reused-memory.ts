import { arrayOfSize, NO_BYTES, type SampleSize } from '../../arrays.js';
import type { Samples } from '../../types.js';
import { SCRATCH_BYTES } from '../../wasm/constants.js';
import { createEngine, type Engine } from '../../wasm/engine.js';

/** A smaller output is not worth a WebAssembly memory of its own, and a larger one may not fit. */
const LEAST_ENGINE_BYTES = 0x10000;
const MOST_ENGINE_BYTES = 0x80000000;

/** The memory behind `reuse`. Where it lies in an engine, the kernels write straight into it. */
export class ReusedMemory {
  engine: Engine | undefined;
  #bytes = NO_BYTES;

  /** An array at its start. If that needs more memory, earlier arrays keep the old. */
  lend(size: SampleSize, length: number): Samples {
    // Memory that the caller has transferred has length 0, and is replaced too.
    if (this.#bytes.length < length * size) this.#grow(Math.max(length * size, this.#bytes.length * 2));
    return new (arrayOfSize(size))(this.#bytes.buffer as ArrayBuffer, this.#bytes.byteOffset, length);
  }

  #grow(byteLength: number): void {
    const suitsEngine = byteLength >= LEAST_ENGINE_BYTES && byteLength <= MOST_ENGINE_BYTES;
    this.engine = suitsEngine ? createEngine(byteLength) : undefined;
    this.#bytes = this.engine?.bytes.subarray(SCRATCH_BYTES, SCRATCH_BYTES + byteLength) ?? new Uint8Array(byteLength);
  }
}
