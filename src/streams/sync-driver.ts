import { remaining } from '../cursor.js';
import { PnmError } from '../errors.js';
import { READ_AREA, READ_AREA_BYTES } from '../wasm/constants.js';
import { startedEngine } from '../wasm/engine.js';
import { Guard } from './guard.js';
import { type InputBuffer, NOTHING, type Request, type Steps } from './input-buffer.js';
import { createReadBuffer, filledPart } from './read-buffer.js';
import type { ByteSource } from './types.js';

/** A source that itself reads an image must not get the landing area that it was lent. */
let isLandingLent = false;

/** Runs steps on a `ByteSource`, which reads straight into the WebAssembly window where it can. */
export class SyncDriver {
  readonly input: InputBuffer;
  readonly #source: ByteSource | undefined;
  readonly #guard = new Guard('reader');
  readonly #bufferFor = createReadBuffer(READ_AREA_BYTES);

  constructor(input: InputBuffer, source: ByteSource | undefined) {
    this.input = input;
    this.#source = source;
  }

  run<Result>(steps: Steps<Result>): Result {
    const { input } = this;
    this.#guard.enter();
    const mayLand = !isLandingLent;
    isLandingLent = true;
    try {
      input.resume();
      let step = steps.next();
      while (!step.done) step = steps.next(step.value ? this.#read(step.value, mayLand) : NOTHING);
      return step.value;
    } catch (error) {
      // A caller's mistake is found before any byte is consumed, so the call can be made again.
      if (error instanceof PnmError || input.isMidway) this.#guard.fail(error);
      throw error;
    } finally {
      isLandingLent = !mayLand;
      if (remaining(input) > 0 && input.bytes.buffer === startedEngine()?.buffer) input.keep();
      input.suspend();
      this.#guard.leave();
    }
  }

  release(): Uint8Array {
    this.#guard.release();
    return this.input.takeSurplus();
  }

  #read(request: Request, mayLand: boolean): Uint8Array | null {
    const engine = startedEngine();
    const into =
      mayLand && engine && typeof request === 'number'
        ? engine.bytes.subarray(READ_AREA, READ_AREA + Math.min(request, READ_AREA_BYTES))
        : this.#bufferFor(request);
    try {
      const chunk = filledPart(into, this.#source?.read(into));
      // The source itself may have released the reader.
      this.#guard.check();
      return chunk;
    } catch (error) {
      this.#guard.fail(error);
      throw error;
    }
  }
}
