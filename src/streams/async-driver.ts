import { asBytes, joined } from '../arrays.js';
import { PnmError } from '../errors.js';
import { Guard } from './guard.js';
import { InputBuffer, type Seekable, type Steps } from './input-buffer.js';
import { nextTurn } from './signals.js';
import { adaptSource } from './sources/adapt-source.js';
import type { Chunk, SourceAdapter } from './sources/source-adapter.js';
import type { AsyncSource, SignalLike } from './types.js';

/** A source that is always ready never lets a timer fire, so no abort could come without a pause this often. */
const PAUSE_EVERY_MS = 25;

/** Runs steps on an async source, with one await a chunk at most. */
export class AsyncDriver {
  readonly input: InputBuffer;
  readonly #signal: SignalLike | undefined;
  readonly #guard = new Guard('reader');
  #adapter: SourceAdapter | undefined;
  /** Rejects the read that is being waited for. */
  #interrupt: ((error: unknown) => void) | undefined;
  #pausedAt = Date.now();

  /** With `exact` off the source is ours to use up, so a failure may close it. */
  constructor(source: AsyncSource, exact: boolean, signal?: SignalLike, file?: Seekable) {
    const bytes = asBytes(source);
    this.#signal = signal;
    this.#adapter = bytes ? undefined : adaptSource(source, exact);
    this.input = new InputBuffer(exact, bytes ?? file ?? this.#adapter?.file);
  }

  async run<Result>(steps: Steps<Result>, ownSignal?: SignalLike): Promise<Result> {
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
      let step = steps.next();
      while (!step.done) {
        let chunk: Chunk | Promise<Chunk>;
        try {
          // The pause comes before the pull, so that a release during it cannot lose bytes that were just taken.
          if (signals.length > 0 && Date.now() - this.#pausedAt > PAUSE_EVERY_MS) {
            await nextTurn();
            this.#pausedAt = Date.now();
          }
          guard.check();
          chunk = this.#adapter ? this.#adapter.pull(step.value) : null;
          if (chunk && 'then' in chunk) chunk = await this.#interruptibly(chunk);
          guard.check();
        } catch (error) {
          guard.fail(error);
          throw error;
        }
        step = steps.next(chunk);
      }
      return step.value;
    } catch (error) {
      // A caller's mistake is found before any byte is consumed, so the call can be made again.
      if (error instanceof PnmError || input.isMidway) guard.fail(error);
      throw error;
    } finally {
      for (const signal of signals) signal.removeEventListener('abort', onAbort);
      input.suspend();
      guard.leave();
      if (guard.failed || (input.ended && input.length === undefined)) this.#close();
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
    this.#close();
  }

  #close(): void {
    this.#adapter?.close();
    if (!this.input.exact && !this.input.ended) this.#adapter?.abandon?.();
    if (this.#adapter) this.#adapter = { pull: () => null, close() {}, queued: this.#adapter.queued };
  }

  #interruptibly(pending: Promise<Chunk>): Promise<Chunk> {
    return new Promise((resolve, reject) => {
      this.#interrupt = reject;
      pending.then(resolve, reject);
      // The source itself may have aborted, just now.
      this.#guard.check();
    });
  }
}
