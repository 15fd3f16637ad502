import { Dealer, MOST_ITEM_BYTES, MOST_RESULT_BYTES } from './dealer.js';
import { toError, unpackError } from './errors.js';
import type { Task } from './job.js';
import { type Answer, type FromWorker, unpackGroup } from './messages.js';
import { Thread } from './thread.js';
import { FIRST_THREADS, ThreadPolicy, type ThreadSettings } from './thread-policy.js';

/**
 * Worker threads that do whole tasks. The pools on npm wait for ever where a thread cannot start, and cannot start one
 * under `--input-type`.
 */
export class Pool<Value> {
  /** Of items that bring their bytes with them, it wants about so many ahead. */
  readonly mostHeldBytes: number = MOST_ITEM_BYTES;
  /** The run cannot go on. */
  fatalError: Error | undefined;
  /** A failure that no file's result can carry. The run throws it at its end. */
  lateError: Error | undefined;
  readonly #policy: ThreadPolicy;
  readonly #settings: ThreadSettings;
  readonly #dealer: Dealer<Value>;
  readonly #onChange: () => void;
  readonly #threads = new Set<Thread<Value>>();
  #failedStarts = 0;
  /** The run has decided on threads midway, and the main thread works on until one of them is ready. */
  #isWarmingUp = false;
  #hasAllTasks = false;
  #isAwaited = false;
  #isClosed = false;

  constructor(
    settings: ThreadSettings,
    readAhead: number | undefined,
    fileCount: number | undefined,
    onChange: () => void,
  ) {
    this.#policy = new ThreadPolicy(settings, fileCount);
    this.#settings = settings;
    this.#dealer = new Dealer(settings.grouping, readAhead);
    this.#onChange = onChange;
  }

  get hasThreads(): boolean {
    return this.#mostThreads > 0 && !this.#isWarmingUp;
  }

  /** How many tasks it wants beyond the one in hand. */
  get ahead(): number {
    return this.#dealer.aheadFor(this.#mostThreads);
  }

  add(task: Task<Value>): void {
    // Anything else may not cross threads. In its turn it fails, or turns out to be a path that Node accepts.
    if (typeof task.order.path !== 'string' && !task.order.bytes) return;
    if (this.#settings.grouping?.mostTasks === 0) return;
    task.isAway = true;
    this.#dealer.unsent.push(task);
  }

  /** Hands out the tasks that have been added. */
  handOut(hasAllTasks: boolean): void {
    this.#hasAllTasks = hasAllTasks;
    if (this.#dealer.unsent.length > 0) this.#dispatch();
  }

  /** No task will be added until this one is done. */
  hurry(task: Task<Value> | undefined): void {
    if (task && task === this.#dealer.unsent[0]) this.#dispatch(true);
  }

  /** For a file that the main thread has done. */
  record(milliseconds: number): void {
    if (this.#policy.count > 0) return;
    this.#policy.record(milliseconds);
    this.#isWarmingUp = this.#policy.count > 0;
    while (!this.#isClosed && this.#threads.size < Math.min(this.#mostThreads, FIRST_THREADS)) this.#startThread([]);
  }

  /** The caller is done with this task, so its memory is free again. */
  release({ thread, outcome }: Task<Value>): void {
    if (outcome && !outcome.error) thread?.release(outcome.bytes);
  }

  /** Threads keep the process alive only while a result is waited for, because an iterator may be dropped. */
  setAwaited(isAwaited: boolean): void {
    if (this.#isClosed) return;
    this.#isAwaited = isAwaited;
    for (const thread of this.#threads) thread.keepProcessAlive(isAwaited);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#threads].map((thread) => thread.stop()));
  }

  get #mostThreads(): number {
    return this.#policy.count - this.#failedStarts;
  }

  #dispatch(isUrgent: boolean = this.#hasAllTasks): void {
    if (this.#isClosed) return;
    const dealer = this.#dealer;
    const threads = this.#threads;
    if (threads.size > 0) dealer.deal(threads, this.#mostThreads, isUrgent);
    const starting = (): number => [...threads].filter(({ isReady }) => !isReady).length;
    const hasWork = (): boolean =>
      starting() < dealer.unsent.length && this.#policy.wantsAnother(threads.size, dealer.unsentMs);
    while (threads.size < this.#mostThreads && hasWork()) this.#startThread([]);
    if (this.#mostThreads === 0) for (const task of dealer.unsent.splice(0)) task.isAway = false;
  }

  #startThread(tasks: Task<Value>[]): void {
    const { worker, context } = this.#settings;
    const mostBytes = MOST_RESULT_BYTES / this.#policy.count;
    try {
      const thread: Thread<Value> = new Thread<Value>(
        worker,
        { context, mostBytes },
        { onMessage: (message) => this.#hear(thread, message), onExit: (error) => this.#replace(thread, error) },
      );
      thread.keepProcessAlive(this.#isAwaited);
      this.#threads.add(thread);
      thread.give(tasks);
    } catch (error) {
      this.#failToStart(tasks, toError(error));
    }
  }

  #hear(thread: Thread<Value>, message: Exclude<FromWorker<Value>, { kind: 'stopped' }>): void {
    if (message.kind === 'fatal') this.fatalError ??= unpackError(message.error);
    else if (message.kind === 'late') this.lateError ??= unpackError(message.error);
    else if (message.kind === 'ready') this.#isWarmingUp = false;
    else {
      const answers = message.kind === 'group' ? unpackGroup(message) : [message];
      const answered = thread.tasks.splice(0, answers.length);
      for (let index = 0; index < answered.length; index++) this.#settle(thread, answered[index], answers[index]);
    }
    this.#dispatch();
    this.#onChange();
  }

  #settle(thread: Thread<Value>, task: Task<Value>, answer: Answer<Value>): void {
    task.isAway = false;
    if (answer.kind === 'error') task.outcome = { error: unpackError(answer.error) };
    if (answer.kind !== 'value') return void this.#dealer.goodTasks--;
    const { value, bytes, milliseconds } = answer;
    task.outcome = { value, bytes };
    task.thread = thread;
    this.#dealer.record(bytes, milliseconds);
  }

  /** A thread has ended. That costs the file that it was at, and a new thread takes the others. */
  #replace(thread: Thread<Value>, error: Error): void {
    this.#threads.delete(thread);
    if (this.#isClosed) return;
    if (!thread.isReady) this.#failToStart(thread.tasks, error);
    else if (this.#settings.grouping) this.#takeBack(thread.tasks, error);
    else if (thread.tasks.length > 0) {
      const [task, ...others] = thread.tasks;
      task.isAway = false;
      task.outcome = { error };
      if (others.length > 0) this.#startThread(others);
    }
    this.#dispatch();
    this.#onChange();
  }

  /** Nothing tells which file of a group was at fault, so the main thread does them. Bytes that were sent are gone. */
  #takeBack(tasks: Task<Value>[], error: Error): void {
    this.#dealer.goodTasks -= tasks.length;
    for (const task of tasks) {
      task.isAway = false;
      if (task.order.bytes) task.outcome = { error };
    }
  }

  #failToStart(tasks: Task<Value>[], error: NodeJS.ErrnoException): void {
    this.#failedStarts++;
    for (const task of tasks) task.isAway = false;
    if (this.#mostThreads > 0 || !this.#settings.isRequired) return;
    const message = `No worker thread can start (${error.message}); threads: 0 works without any`;
    this.fatalError ??= Object.assign(new Error(message), { code: error.code });
  }
}
