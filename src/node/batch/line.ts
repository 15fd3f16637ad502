import type { SignalLike } from '../../streams/types.js';
import { toError } from './errors.js';
import type { FetchSettings } from './fetch.js';
import type { Helper, Task } from './job.js';
import { Pool, type PoolSettings } from './pool.js';
import { ReadAhead } from './read-ahead.js';
import { type Items, Supply } from './supply.js';

/** A task, and the caller's item that it stands for. */
export interface Entry<Item, Value> extends Task<Value> {
  item: Item;
}

/**
 * The tasks of a run in input order. It keeps itself as full as its helper wants, also while the caller is busy. The
 * helper is the read-ahead, until threads are started.
 */
export class Line<Item, Value> {
  readonly readAhead: ReadAhead<Value>;
  readonly #entries: Entry<Item, Value>[] = [];
  readonly #supply: Supply<Item>;
  readonly #signal: SignalLike | undefined;
  #pool: Pool<Value> | undefined;
  #wake: (() => void) | undefined;
  #closing: Promise<unknown> | undefined;

  constructor(items: Items<Item>, pathOf: (item: Item) => string, settings: FetchSettings, signal?: SignalLike) {
    this.readAhead = new ReadAhead(settings, this.#onChange);
    this.#signal = signal;
    this.#supply = new Supply(items, {
      hasRoom: () => this.#entries.length <= this.#helper.ahead,
      take: (item) => this.#add(item, pathOf),
      onEnd: () => this.#wake?.(),
    });
    signal?.addEventListener('abort', this.#onAbort);
  }

  /** Tasks that come from now on go to threads. */
  startThreads(settings: PoolSettings): void {
    this.#pool ??= new Pool(settings, this.#onChange);
  }

  /** Throws if the run must not go on. */
  check(): void {
    if (this.#signal?.aborted) throw this.#signal.reason;
    if (this.#pool?.fatalError) throw this.#pool.fatalError;
  }

  /** The first task, unless it has not come yet or a helper is at work on it. */
  first(): Entry<Item, Value> | undefined {
    this.check();
    this.#supply.pull();
    const [entry] = this.#entries;
    return entry?.isAway ? undefined : entry;
  }

  /** The caller is done with the first task. */
  dropFirst(): void {
    const entry = this.#entries.shift();
    if (!entry) return;
    this.readAhead.release(entry);
    this.#pool?.release(entry);
  }

  get isFinished(): boolean {
    return this.#entries.length === 0 && this.#supply.hasEnded;
  }

  /** Settles when anything may have changed. */
  async change(): Promise<void> {
    this.#pool?.setAwaited(true);
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    this.#pool?.setAwaited(false);
  }

  /** Ends a run whose tasks are all done, and throws what went wrong outside any one of them. */
  async finish(): Promise<void> {
    await this.close();
    if (this.#supply.failure) throw this.#supply.failure.error;
    if (this.#pool?.lateError) throw this.#pool.lateError;
  }

  close(): Promise<unknown> {
    this.#signal?.removeEventListener('abort', this.#onAbort);
    this.#closing ??= Promise.all([this.#supply.close(), this.readAhead.close(), this.#pool?.close()]);
    return this.#closing;
  }

  get #helper(): Helper<Value> {
    return this.#pool?.hasThreads ? this.#pool : this.readAhead;
  }

  #add(item: Item, pathOf: (item: Item) => string): void {
    const entry: Entry<Item, Value> = { item, path: '', isAway: false, file: undefined, outcome: undefined };
    this.#entries.push(entry);
    try {
      entry.path = pathOf(item);
      this.#helper.add(entry);
    } catch (error) {
      entry.outcome = { error: toError(error) };
    }
    this.#wake?.();
  }

  readonly #onChange = (): void => {
    this.#supply.pull();
    this.#wake?.();
  };

  /** The caller may never ask for another result, so everything is closed at once. */
  readonly #onAbort = (): void => {
    // Whoever does ask hears of a failure to close.
    this.close().catch(() => {});
    this.#wake?.();
  };
}
