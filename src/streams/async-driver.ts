import { asBytes, joined } from '../arrays.js';
import { PnmError } from '../errors.js';
import { Guard } from './guard.js';
import {
  abandonRoutine,
  InputBuffer,
  PAUSE,
  type Pause,
  type Request,
  type Routine,
  type Seekable,
} from './input-buffer.js';
import { adaptSource } from './sources/adapt-source.js';
import type { Chunk, SourceAdapter } from './sources/source-adapter.js';
import { beginCall, isTurnDue, needsPause, takeTurn } from './turns.js';
import type { AsyncSource, SignalLike } from './types.js';

/** Runs routines on an async source, with one await a chunk at most, and takes turns with the event loop. */
export class AsyncDriver {
  readonly input: InputBuffer;
  readonly #signal: SignalLike | undefined;
  readonly #guard = new Guard('reader');
  #adapter: SourceAdapter | undefined;
  /** Rejects the read that is being waited for. */
  #interrupt: ((error: unknown) => void) | undefined;

  /** With `exact` off the source is ours to use up, so a failure may close it. */
  constructor(source: AsyncSource, exact: boolean, signal?: SignalLike, file?: Seekable) {
    const bytes = asBytes(source);
    beginCall();
    this.#signal = signal;
    this.#adapter = bytes ? undefined : adaptSource(source, exact);
    this.input = new InputBuffer(exact, bytes ?? file ?? this.#adapter?.file);
  }

  async run<Result>(routine: Routine<Result>, ownSignal?: SignalLike): Promise<Result> {
    const { input } = this;
    const guard = this.#guard;
    guard.enter();
    const signals = [this.#signal, ownSignal].filter((signal) => signal !== undefined);
    const onAbort = (): void => {
      for (const signal of signals) if (signal.aborted) this.#stop(signal.reason);
    };
    for (const signal of signals) signal.addEventListener('abort', onAbort);
    try {
      onAbort();
      guard.check();
      input.resume();
      // A call that must wait does so before it allocates anything.
      let next: IteratorResult<Request | Pause, Result> = needsPause(0) ? { value: PAUSE } : routine.next();
      let chunk: Chunk | Promise<Chunk> = null;
      while (!next.done) {
        const request = next.value;
        try {
          // The turn comes before the pull, so that a release during it cannot lose bytes that were just taken.
          if ((request === PAUSE || needsPause(chunk?.length ?? 0)) && isTurnDue()) {
            input.suspend();
            await this.#interruptibly(takeTurn());
            input.resume();
          }
          guard.check();
          chunk = this.#adapter && request !== PAUSE ? this.#adapter.pull(request) : null;
          if (chunk && 'then' in chunk) chunk = await this.#interruptibly(chunk);
          guard.check();
        } catch (error) {
          guard.fail(error);
          throw error;
        }
        next = routine.next(chunk);
      }
      return next.value;
    } catch (error) {
      abandonRoutine(routine);
      // A caller's mistake is found before any byte is consumed, so the call can be made again.
      if (error instanceof PnmError || input.isMidway) guard.fail(error);
      throw error;
    } finally {
      for (const signal of signals) signal.removeEventListener('abort', onAbort);
      input.suspend();
      guard.leave();
      if (guard.failed || (input.ended && input.length === undefined)) this.close();
    }
  }

  release(): Uint8Array {
    const error = this.#guard.release();
    const parts = [this.input.takeSurplus(), ...(this.#adapter?.queued?.splice(0) ?? [])];
    this.#stop(error);
    return parts.length > 1 ? joined(parts) : parts[0];
  }

  #stop(error: unknown): void {
    this.#guard.fail(error);
    this.#interrupt?.(error);
    this.close();
  }

  /** Lets go of the source. An owner that makes no more calls is spared the error that `release` makes for them. */
  close(): void {
    this.#adapter?.close();
    if (!this.input.exact && !this.input.ended) this.#adapter?.abandon?.();
    if (this.#adapter) this.#adapter = { pull: () => null, close() {}, queued: this.#adapter.queued };
  }

  #interruptibly<Value>(pending: Promise<Value>): Promise<Value> {
    return new Promise((resolve, reject) => {
      this.#interrupt = reject;
      pending.then(resolve, reject);
      // The source itself may have aborted, just now.
      this.#guard.check();
    });
  }
}
