import type { SignalLike } from '../../streams/types.js';
import { toError } from './errors.js';
import type { Job, Task } from './job.js';
import { Pool } from './pool.js';
import { ReadAhead } from './read-ahead.js';
import type { ThreadSettings } from './thread-policy.js';
export type Items<Item> = Iterable<Item> | AsyncIterable<Item>;

export interface QueueSettings<Item, Value> {
  job: Job<Value>;
  pathOf(item: Item): string;
  threads?: ThreadSettings;
  signal?: SignalLike;
}

/**
 * The tasks of a run in input order. It takes items from the caller while there is room, also while the caller is busy,
 * and hands their tasks to threads, or else to the read-ahead. A slow source of items never holds up finished results.
 */
export class Queue<Item, Value> {
  readonly readAhead: ReadAhead<Value>;
  readonly pool: Pool<Value> | undefined;
  readonly #tasks: (Task<Value> & { item: Item })[] = [];
  readonly #items: Iterator<Item> | AsyncIterator<Item>;
  readonly #settings: QueueSettings<Item, Value>;
  #isPulling = false;
  /** No more items will come. */
  #hasEnded = false;
  /** What their source threw, to be thrown once the items before it are done. */
  #failure: { error: unknown } | undefined;
  #wake: (() => void) | undefined;
  #closing: Promise<unknown> | undefined;

  constructor(items: Items<Item>, settings: QueueSettings<Item, Value>) {
    const { job, threads, signal } = settings;
    this.readAhead = new ReadAhead(job, this.#onChange);
    this.pool = threads && new Pool(threads, job.readAhead, this.#onChange);
    this.#items = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
    this.#settings = settings;
    signal?.addEventListener('abort', this.#onAbort);
  }

  /** Throws if the run must not go on. */
  check(): void {
    const { signal } = this.#settings;
    if (signal?.aborted) throw signal.reason;
    if (this.pool?.fatalError) throw this.pool.fatalError;
  }

  /** The first task, unless it has not come yet or is away. */
  first(): (Task<Value> & { item: Item }) | undefined {
    this.check();
    this.#pull();
    const [task] = this.#tasks;
    return task?.isAway ? undefined : task;
  }

  /** The caller is done with the first task. */
  dropFirst(): void {
    const task = this.#tasks.shift();
    if (!task) return;
    this.readAhead.release(task);
    this.pool?.release(task);
  }

  get isFinished(): boolean {
    return this.#tasks.length === 0 && this.#hasEnded;
  }

  /** Settles when anything may have changed. */
  async change(): Promise<void> {
    this.pool?.setAwaited(true);
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    this.pool?.setAwaited(false);
  }

  /** Ends a run whose tasks are all done, and throws what went wrong outside any one of them. */
  async finish(): Promise<void> {
    await this.close();
    if (this.#failure) throw this.#failure.error;
    if (this.pool?.lateError) throw this.pool.lateError;
  }

  close(): Promise<unknown> {
    this.#settings.signal?.removeEventListener('abort', this.#onAbort);
    this.#closing ??= Promise.all([this.#closeItems(), this.readAhead.close(), this.pool?.close()]);
    return this.#closing;
  }

  get #workingAhead(): Pool<Value> | ReadAhead<Value> {
    return this.pool?.hasThreads ? this.pool : this.readAhead;
  }

  /** Starts to fill the room. Items of a plain iterable have been taken on return. */
  async #pull(): Promise<void> {
    if (this.#isPulling) return;
    this.#isPulling = true;
    try {
      while (!this.#hasEnded && this.#tasks.length <= this.#workingAhead.ahead) {
        const next = this.#items.next();
        const { done, value } = 'then' in next ? await next : next;
        if (done) this.#hasEnded = true;
        if (!this.#hasEnded) this.#add(value);
      }
    } catch (error) {
      this.#failure = { error };
      this.#hasEnded = true;
    }
    this.#isPulling = false;
    if (this.#hasEnded) this.#wake?.();
  }

  #add(item: Item): void {
    const task: Task<Value> & { item: Item } = {
      item,
      path: '',
      isAway: false,
      fetched: undefined,
      outcome: undefined,
    };
    this.#tasks.push(task);
    try {
      task.path = this.#settings.pathOf(item);
      this.#workingAhead.add(task);
    } catch (error) {
      task.outcome = { error: toError(error) };
    }
    this.#wake?.();
  }

  /** Lets their source clean up. An async one that is still waiting for an item is not waited for. */
  async #closeItems(): Promise<void> {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    const closed = Promise.resolve(this.#items.return?.());
    if (this.#isPulling) closed.catch(() => {});
    else await closed;
  }

  readonly #onChange = (): void => {
    this.#pull();
    this.#wake?.();
  };

  /** The caller may never ask for another result, so everything is closed at once. */
  readonly #onAbort = (): void => {
    // Whoever does ask hears of a failure to close.
    this.close().catch(() => {});
    this.#wake?.();
  };
}
