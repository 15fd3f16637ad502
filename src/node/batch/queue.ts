import { Fifo } from '../../fifo.js';
import { PIECE_BYTES } from '../../streams/input-buffer.js';
import { nextTurn } from '../../streams/next-turn.js';
import { unlessAborted } from '../../streams/signals.js';
import { isTurnDue, takeTurn } from '../../streams/turns.js';
import type { SignalLike } from '../../streams/types.js';
import { MOST_ITEM_BYTES } from './dealer.js';
import { toError } from './errors.js';
import type { FileRequest, Job } from './job.js';
import { Pool } from './pool.js';
import { MOST_BYTES_AHEAD, ReadAhead } from './read-ahead.js';
import type { Task } from './task.js';
import type { ThreadSettings } from './thread-policy.js';

/** An iterator may give a promise for some items only. */
export type Items<Item> = Iterable<Item> | AsyncIterable<Item>;

export interface QueueSettings<Item, Value> {
  job: Job<Value>;
  /** If it throws, only this item fails. */
  requestOf(item: Item): FileRequest;
  /** The source may fill an item's bytes anew once it is asked for the next item. */
  lendsBytes?: boolean;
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
  readonly #tasks = new Fifo<Task<Value> & { item: Item }>();
  readonly #items: Iterator<Item> | AsyncIterator<Item>;
  readonly #settings: QueueSettings<Item, Value>;
  #newest: Task<Value> | undefined;
  /** The bytes that all queued tasks hold. */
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
    this.pool = threads && new Pool(threads, job, fileCount, this.#onChange);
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

  /** The first task, unless it has not come yet, or is not the loop's. */
  first(): (Task<Value> & { item: Item }) | undefined {
    const { pool } = this;
    this.check();
    // While a group's results are taken, the room grows, and is then filled at one go.
    if (this.#tasks.first?.state.name !== 'answered') this.refill();
    const task = this.#tasks.first;
    // The loop's own files change what a group needs. And with the queue full, a group would wait for more for ever.
    if (task?.state.name === 'with pool') pool?.handOut(this.#hasEnded || (!this.#isPulling && pool.isNextToGo(task)));
    this.check();
    return task?.state.name === 'with pool' || task?.state.name === 'fetching' ? undefined : task;
  }

  /** Starts to fill the room. */
  refill(): void {
    if (!this.#isPulling && !this.#hasEnded && this.#hasRoom) this.#pull();
  }

  /** The caller is done with the first task. */
  dropFirst(): void {
    const task = this.#tasks.shift() as Task<Value>;
    const { state } = task;
    this.#heldBytes -= task.heldBytes;
    this.readAhead.release(task);
    if (state.name === 'answered' && !state.result.error) state.thread?.release(state.result.bytes);
    // A task that has waited long is collected late, and would keep its image and its bytes until then.
    task.state = { name: 'dropped' };
    task.request.bytes = undefined;
  }

  get isFinished(): boolean {
    return this.#tasks.length === 0 && this.#hasEnded;
  }

  /** Settles when anything may have changed. */
  async change(): Promise<void> {
    this.pool?.setAwaited(true);
    await new Promise<void>((resolve) => (this.#wake = resolve));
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
    return this.pool?.takesTasks ? this.pool : this.readAhead;
  }

  get #hasRoom(): boolean {
    const helper = this.#workingAhead;
    if (this.#newest?.state.name === 'borrowing' || this.#tasks.length > helper.ahead) return false;
    return this.#heldBytes <= (helper === this.pool ? MOST_ITEM_BYTES : MOST_BYTES_AHEAD);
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
        if (this.#hasEnded) break;
        const task = this.#taskOf(value, askedAt);
        const worksAhead = this.pool?.takesTasks || this.readAhead.ahead > 0;
        if (task.state.name === 'borrowing' && worksAhead) await this.#copyBytes(task);
        this.#newest = task;
        this.#heldBytes += task.heldBytes;
        this.#tasks.push(task);
        if (task.state.name === 'waiting') this.#workingAhead.add(task);
        if (this.#tasks.length === 1) this.#wake?.();
      }
    } catch (error) {
      this.#failure = { error };
      this.#hasEnded = true;
    }
    this.#isPulling = false;
    this.pool?.handOut(this.#hasEnded);
    this.#wake?.();
  }

  /** `askedAt` is set where the item was awaited. */
  #taskOf(item: Item, askedAt: number | undefined): Task<Value> & { item: Item } {
    try {
      const request = this.#settings.requestOf(item);
      const isLent = request.bytes && this.#settings.lendsBytes;
      // For such items, their source is the storage.
      if (isLent && askedAt !== undefined) this.readAhead.recordWait(performance.now() - askedAt);
      return {
        item,
        request,
        heldBytes: request.bytes?.length ?? 0,
        state: { name: isLent ? 'borrowing' : 'waiting' },
      };
    } catch (error) {
      return { item, request: {}, heldBytes: 0, state: { name: 'answered', result: { error: toError(error) } } };
    }
  }

  async #copyBytes(task: Task<Value>): Promise<void> {
    const bytes = task.request.bytes as Uint8Array;
    const copy = new Uint8Array(bytes.length);
    for (let at = 0; at < copy.length; at += PIECE_BYTES) {
      if (isTurnDue()) await takeTurn().then(() => this.pool?.handOut(false));
      copy.set(bytes.subarray(at, at + PIECE_BYTES), at);
    }
    // The item has its bytes still, and outside a group a thread gets a third copy.
    task.heldBytes *= this.pool?.takesTasks && !this.#settings.threads?.grouping ? 3 : 2;
    task.request.bytes = copy;
    task.state = { name: 'waiting' };
  }

  /** Lets their source clean up. One that is still waiting for an item is not waited for, nor is any after an abort. */
  async #closeItems(): Promise<void> {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    // The source itself may be what has aborted, and a generator cannot be closed while it runs.
    await undefined;
    const closed = Promise.resolve(this.#items.return?.());
    closed.catch(() => {});
    if (this.#isPulling) return;
    const { signal } = this.#settings;
    await unlessAborted(signal, () => closed).catch((error) => {
      if (!signal?.aborted) throw error;
      return nextTurn();
    });
  }

  readonly #onChange = (): void => {
    this.refill();
    this.pool?.handOut(this.#hasEnded);
    this.#wake?.();
  };

  /** The caller may never ask for another result, so everything is closed at once. */
  readonly #onAbort = (): void => {
    // Whoever does ask hears of a failure to close.
    this.close().catch(() => {});
    this.#wake?.();
  };
}
