import { remaining } from '../cursor.js';
import { PnmError } from '../errors.js';
import { READ_AREA, READ_AREA_BYTES } from '../wasm/constants.js';
import { startedEngine } from '../wasm/engine.js';
import { Guard } from './guard.js';
import { abandonRoutine, type InputBuffer, PAUSE, type Request, type Routine } from './input-buffer.js';
import { createReadBuffer, filledPart } from './read-buffer.js';
import type { ByteSource } from './types.js';

/** A source may itself read an image. That inner reader must not use the read area, which the outer one has lent. */
let isReadAreaInUse = false;

/** Runs routines on a `ByteSource`, which reads straight into the shared engine's memory where it can. */
export class SyncDriver {
  readonly #guard = new Guard('reader');
  readonly #bufferFor = createReadBuffer(READ_AREA_BYTES);

  constructor(
    readonly input: InputBuffer,
    private readonly source: ByteSource | undefined,
  ) {}

  run<Result>(routine: Routine<Result>): Result {
    const { input } = this;
    this.#guard.enter();
    const hasReadArea = !isReadAreaInUse;
    isReadAreaInUse = true;
    try {
      input.resume();
      let next = routine.next();
      while (!next.done) next = routine.next(next.value === PAUSE ? null : this.#read(next.value, hasReadArea));
      return next.value;
    } catch (error) {
      abandonRoutine(routine);
      // A caller's mistake is found before any byte is consumed, so the call can be made again.
      if (error instanceof PnmError || input.isMidway) this.#guard.fail(error);
      throw error;
    } finally {
      if (hasReadArea) isReadAreaInUse = false;
      if (remaining(input) > 0 && input.bytes.buffer === startedEngine()?.buffer) input.keep();
      input.suspend();
      this.#guard.leave();
    }
  }

  release(): Uint8Array {
    this.#guard.release();
    return this.input.takeSurplus();
  }

  #read(request: Request, hasReadArea: boolean): Uint8Array | null {
    const engine = startedEngine();
    const into =
      hasReadArea && engine && typeof request === 'number'
        ? engine.bytes.subarray(READ_AREA, READ_AREA + Math.min(request, READ_AREA_BYTES))
        : this.#bufferFor(request);
    try {
      const chunk = filledPart(into, this.source?.read(into));
      // The source itself may have released the reader.
      this.#guard.check();
      return chunk;
    } catch (error) {
      this.#guard.fail(error);
      throw error;
    }
  }
}
