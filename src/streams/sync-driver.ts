import { remaining } from '../cursor.js';
import { PnmError } from '../errors.js';
import { LANDING, LANDING_BYTES } from '../wasm/constants.js';
import { startedEngine } from '../wasm/engine.js';
import { Guard } from './guard.js';
import { type Inbox, NOTHING, type Request, type Steps } from './inbox.js';
import { createStaging, filledPart } from './staging.js';
import type { ByteSource } from './types.js';

/** A source that itself reads an image must not get the landing area that it was lent. */
let isLandingLent = false;

/** Runs steps on a `ByteSource`, which reads straight into the WebAssembly window where it can. */
export class SyncDriver {
  readonly inbox: Inbox;
  readonly #source: ByteSource | undefined;
  readonly #guard = new Guard('reader');
  readonly #stage = createStaging(LANDING_BYTES);

  constructor(inbox: Inbox, source: ByteSource | undefined) {
    this.inbox = inbox;
    this.#source = source;
  }

  run<Result>(steps: Steps<Result>): Result {
    const { inbox } = this;
    this.#guard.enter();
    const mayLand = !isLandingLent;
    isLandingLent = true;
    try {
      inbox.resume();
      let step = steps.next();
      while (!step.done) step = steps.next(step.value ? this.#read(step.value, mayLand) : NOTHING);
      return step.value;
    } catch (error) {
      // A caller's mistake is found before any byte is consumed, so the call can be made again.
      if (error instanceof PnmError || inbox.isMidway) this.#guard.fail(error);
      throw error;
    } finally {
      isLandingLent = !mayLand;
      if (remaining(inbox) > 0 && inbox.bytes.buffer === startedEngine()?.buffer) inbox.keep();
      inbox.suspend();
      this.#guard.leave();
    }
  }

  release(): Uint8Array {
    this.#guard.release();
    return this.inbox.takeSurplus();
  }

  #read(request: Request, mayLand: boolean): Uint8Array | null {
    const engine = startedEngine();
    const into =
      mayLand && engine && typeof request === 'number'
        ? engine.bytes.subarray(LANDING, LANDING + Math.min(request, LANDING_BYTES))
        : this.#stage(request);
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
