import type { SignalLike } from '../../streams/types.js';
import { toError } from './errors.js';
import { Fifo } from './fifo.js';
import type { Job, Order, Task } from './job.js';
import { Pool } from './pool.js';
import { ReadAhead } from './read-ahead.js';
import type { ThreadSettings } from './thread-policy.js';

/** An iterator may give a promise for some items only. */
export type Items<Item> = Iterable<Item> | AsyncIterable<Item>;

export interface QueueSettings<Item, Value> {
  job: Job<Value>;
  /** If it throws, only this item fails. */
  orderOf(item: Item): Order;
  threads?: ThreadSettings;
  signal?: SignalLike;
}

/** That of an item which has failed at once. */
const NO_ORDER: Order = {};

/**
 * The tasks of a run in input order. It takes items from the caller while there is room, also while the caller is busy,
 * and hands their tasks to threads, or else to the read-ahead. A slow source of items never holds up finished results.
 */
export class Queue<Item, Value> {
  readonly readAhead: ReadAhead<Value>;
  readonly pool: Pool<Value> | undefined;
  readonly #tasks = new Fifo<Task<Value> & { item: Item }>();
  readonly #items: Iterator<Item> | AsyncIterator<Item>;
  readonly #settings: QueueSettings<Item, Value>;
  /** In the orders of its tasks. */
  #heldBytes = 0;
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
    const fileCount = Array.isArray(items) ? items.length : undefined;
    this.pool = threads && new Pool(threads, job.readAhead, fileCount, this.#onChange);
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
    // While a group's results are taken, the room grows, and is then filled at one go.
    if (!this.#tasks.first?.outcome) this.refill();
    const task = this.#tasks.first;
    return task?.isAway ? undefined : task;
  }

  /** Starts to fill the room. Items of a plain iterable have been taken on return. */
  refill(): void {
    if (!this.#isPulling && !this.#hasEnded && this.#hasRoom) this.#pull();
  }

  /** The caller is done with the first task. */
  dropFirst(): void {
    const task = this.#tasks.shift();
    if (!task) return;
    this.#heldBytes -= task.heldBytes;
    this.readAhead.release(task);
    this.pool?.release(task);
    // A task that has waited long is collected late, and would keep its image until then.
    task.outcome = undefined;
  }

  get isFinished(): boolean {
    return this.#tasks.length === 0 && this.#hasEnded;
  }

  /** Settles when anything may have changed. */
  async change(): Promise<void> {
    // With the queue full, a group that waits for more tasks would wait for ever.
    if (!this.#isPulling) this.pool?.hurry(this.#tasks.first);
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

  get #hasRoom(): boolean {
    const { ahead, mostHeldBytes } = this.#workingAhead;
    return this.#tasks.length <= ahead && this.#heldBytes <= mostHeldBytes;
  }

  async #pull(): Promise<void> {
    this.#isPulling = true;
    try {
      while (!this.#hasEnded && this.#hasRoom) {
        const next = this.#items.next();
        if ('then' in next) this.pool?.handOut(false);
        const askedAt = 'then' in next ? performance.now() : undefined;
        const { done, value } = 'then' in next ? await next : next;
        if (done) this.#hasEnded = true;
        if (!this.#hasEnded) this.#add(value, askedAt);
      }
    } catch (error) {
      this.#failure = { error };
      this.#hasEnded = true;
    }
    this.#isPulling = false;
    this.pool?.handOut(this.#hasEnded);
    if (this.#hasEnded) this.#wake?.();
  }

  /** `askedAt` is set where the item was awaited. */
  #add(item: Item, askedAt: number | undefined): void {
    const task: Task<Value> & { item: Item } = {
      item,
      order: NO_ORDER,
      heldBytes: 0,
      isAway: false,
      fetched: undefined,
      outcome: undefined,
      thread: undefined,
    };
    this.#tasks.push(task);
    try {
      task.order = this.#settings.orderOf(item);
      if (task.order.bytes) this.#hold(task, task.order.bytes, askedAt);
      this.#workingAhead.add(task);
    } catch (error) {
      task.outcome = { error: toError(error) };
    }
    this.#wake?.();
  }

  #hold(task: Task<Value>, bytes: Uint8Array, askedAt: number | undefined): void {
    // For such items, their source is the storage.
    if (askedAt !== undefined) this.readAhead.recordWait(performance.now() - askedAt);
    // The source may fill the same array for its next item, and a thread must get bytes that are not the caller's.
    if (this.#workingAhead === this.pool || this.readAhead.ahead > 0) task.order.bytes = bytes.slice();
    task.heldBytes = bytes.length;
    this.#heldBytes += bytes.length;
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
    this.refill();
    this.#wake?.();
  };

  /** The caller may never ask for another result, so everything is closed at once. */
  readonly #onAbort = (): void => {
    // Whoever does ask hears of a failure to close.
    this.close().catch(() => {});
    this.#wake?.();
  };
}
