import { SCRATCH_BYTES, SLACK } from './constants.js';
import { createEngine, type Engine } from './engine.js';

/** Work areas of up to this size share one engine. Only the part that is used takes real memory. */
export const SHARED_WORK_BYTES = 0x800000;

/** An engine, and the work area whose bytes are in it now. */
interface Host {
  engine: Engine;
  owner?: WorkArea;
}

let sharedHost: Host | undefined;

/**
 * Memory for rows that must last from one read to the next, at the addresses from SCRATCH_BYTES on.
 *
 * A browser gives a page only about a hundred WebAssembly memories, so work areas take turns in one. When a job goes on
 * after another has run, the other's bytes are put aside and its own are brought back. So any number of jobs can be
 * under way, and one that stalls or is dropped holds nothing up.
 */
export class WorkArea {
  readonly #host: Host;
  readonly #end: number;
  /** Its bytes, while another area has the engine. */
  #putAside: Uint8Array | undefined;

  /** `end` is the first address that it does not need. */
  constructor(end: number) {
    this.#end = end;
    if (end - SCRATCH_BYTES > SHARED_WORK_BYTES) this.#host = { engine: createEngine(end - SCRATCH_BYTES) };
    else {
      sharedHost ??= { engine: createEngine(SHARED_WORK_BYTES) };
      this.#host = sharedHost;
    }
  }

  /** The engine, which may hold another area's bytes. */
  get engine(): Engine {
    return this.#host.engine;
  }

  /** Brings this area's bytes into the engine. It must be called again after anything that may have let other code run. */
  enter(): void {
    const { engine, owner } = this.#host;
    if (owner === this) return;
    if (owner) {
      owner.#putAside ??= new Uint8Array(owner.#end - SCRATCH_BYTES);
      owner.#putAside.set(engine.bytes.subarray(SCRATCH_BYTES, owner.#end));
    }
    if (this.#putAside) engine.bytes.set(this.#putAside, SCRATCH_BYTES);
    this.#host.owner = this;
  }

  /** Says that its bytes are no longer needed, which saves putting them aside. */
  close(): void {
    if (this.#host.owner === this) this.#host.owner = undefined;
  }
}

/** Hands out the addresses in a work area, each with slack after it. */
export class Addresses {
  /** The first that is still free. */
  end: number = SCRATCH_BYTES;

  reserve(bytes: number): number {
    const address = this.end;
    // Whole cache lines, so that no aligned vector is split between two.
    this.end += Math.ceil((bytes + SLACK) / 64) * 64;
    return address;
  }
}
