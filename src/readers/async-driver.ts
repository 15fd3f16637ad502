import { asBytes, kindOf } from '../arrays.js';
import { Guard } from '../guard.js';
import { checkObject } from '../options.js';
import { type Chunk, type Feed, nextTurn } from './feeds/feed.js';
import { openFeed } from './feeds/open.js';
import { Inbox, type Steps } from './inbox.js';
import type { AbortOptions, AsyncSource, SignalLike } from './source-types.js';

/** A source that is always ready never lets a timer fire, so no abort could come without a pause this often. */
const PAUSE_EVERY_MS = 25;

export function readSignal(options: AbortOptions = {}): SignalLike | undefined {
  const { signal } = checkObject('options', options);
  if (signal === undefined || typeof signal?.addEventListener === 'function') return signal;
  throw new TypeError(`signal must be an AbortSignal; got ${kindOf(signal)}`);
}

/** Runs steps on an async source, with one await a chunk at most. */
export class AsyncDriver {
  readonly inbox: Inbox;
  private feed: Feed | undefined;
  private readonly guard = new Guard('reader');
  /** Rejects the read that is being waited for. */
  private interrupt: ((error: unknown) => void) | undefined;
  private pausedAt = Date.now();

  constructor(
    source: AsyncSource,
    exact: boolean,
    private readonly signal: SignalLike | undefined,
  ) {
    const bytes = asBytes(source);
    this.inbox = new Inbox(exact, bytes);
    this.feed = bytes ? undefined : openFeed(source, exact);
  }

  async run<Result>(steps: Steps<Result>, ownSignal?: SignalLike): Promise<Result> {
    const { guard } = this;
    guard.enter();
    const signals = [this.signal, ownSignal].filter((signal) => signal !== undefined);
    const onAbort = (): void => {
      for (const signal of signals) if (signal.aborted) this.stop(signal.reason);
    };
    for (const signal of signals) signal.addEventListener('abort', onAbort);
    try {
      onAbort();
      let chunk: Chunk | Promise<Chunk> = null;
      for (;;) {
        if (signals.length && Date.now() - this.pausedAt > PAUSE_EVERY_MS) {
          await nextTurn();
          this.pausedAt = Date.now();
        }
        guard.check();
        const step = steps.next(chunk);
        if (step.done) return step.value;
        try {
          chunk = this.feed ? this.feed.pull(step.value) : null;
          if (chunk instanceof Promise) chunk = await this.interruptibly(chunk);
        } catch (error) {
          guard.fail(error);
          throw error;
        }
      }
    } catch (error) {
      guard.failIfDamaged(error);
      throw error;
    } finally {
      for (const signal of signals) signal.removeEventListener('abort', onAbort);
      guard.leave();
      if (guard.failed || this.inbox.ended) this.close();
    }
  }

  release(): Uint8Array {
    this.stop(this.guard.release());
    return this.inbox.takeSurplus();
  }

  private stop(error: unknown): void {
    this.guard.fail(error);
    this.interrupt?.(error);
    this.close();
  }

  private close(): void {
    this.feed?.close();
    this.feed = undefined;
  }

  private interruptibly(pending: Promise<Chunk>): Promise<Chunk> {
    return new Promise((resolve, reject) => {
      this.interrupt = reject;
      pending.then(resolve, reject);
      // The source itself may have aborted, just now.
      this.guard.check();
    });
  }
}
