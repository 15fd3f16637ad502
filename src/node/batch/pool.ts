import { Dealer, MOST_RESULT_BYTES } from './dealer.js';
import { toError, unpackError } from './errors.js';
import type { FileResult, Job } from './job.js';
import type { Answers, FromWorker } from './messages.js';
import type { Task } from './task.js';
import { Thread } from './thread.js';
import { FIRST_THREADS, ThreadPolicy, type ThreadSettings } from './thread-policy.js';

function leaveToLoop(tasks: Task<unknown>[]): void {
  for (const task of tasks) task.state = { name: 'waiting' };
}

function answer<Value>(task: Task<Value>, result: FileResult<Value>, thread?: Thread<Value>): void {
  task.state = { name: 'answered', result, thread };
}

/**
 * Worker threads that do whole tasks. The pools on npm wait for ever where a thread cannot start, and cannot start one
 * under `--input-type`.
 */
export class Pool<Value> {
  /** The run cannot go on. */
  fatalError: Error | undefined;
  /** A failure that no file's result can carry. The run throws it at its end. */
  lateError: Error | undefined;
  readonly #policy: ThreadPolicy;
  readonly #settings: ThreadSettings;
  readonly #dealer: Dealer<Value>;
  readonly #onChange: () => void;
  #threads: Thread<Value>[] = [];
  #failedStarts = 0;
  #isAwaited = false;
  #isClosed = false;

  constructor(settings: ThreadSettings, job: Job<Value>, fileCount: number | undefined, onChange: () => void) {
    this.#policy = new ThreadPolicy(settings, fileCount);
    this.#settings = settings;
    this.#dealer = new Dealer(settings.grouping, job.readAhead);
    this.#onChange = onChange;
  }

  /** Where a run has decided on threads midway, the main thread works on until one of them is ready. */
  get takesTasks(): boolean {
    return this.#mostThreads > 0 && (this.#policy.startsAtOnce || this.#threads.some(({ isReady }) => isReady));
  }

  /** How many tasks it wants beyond the one in hand. */
  get ahead(): number {
    return this.#dealer.aheadFor(this.#mostThreads);
  }

  add(task: Task<Value>): void {
    // Anything else may not cross threads. In its turn it fails, or turns out to be a path that Node accepts.
    if (typeof task.request.path !== 'string' && !task.request.bytes) return;
    if (this.#settings.grouping?.mostTasks === 0) return;
    task.state = { name: 'with pool' };
    this.#dealer.unsent.push(task);
  }

  /** Hands out the tasks that have been added. With `isUrgent`, a group that is not whole goes as it is. */
  handOut(isUrgent: boolean): void {
    const dealer = this.#dealer;
    const threads = this.#threads;
    if (this.#isClosed || dealer.unsent.length === 0) return;
    if (threads.length > 0) dealer.deal(threads, this.#mostThreads, isUrgent);
    const starting = (): number => threads.filter(({ isReady }) => !isReady).length;
    const hasWork = (): boolean =>
      starting() < dealer.unsent.length && this.#policy.wantsAnother(threads.length, dealer.unsentMs);
    while (threads.length < this.#mostThreads && hasWork()) this.#startThread([]);
    if (this.#mostThreads === 0) leaveToLoop(dealer.unsent.splice(0));
  }

  isNextToGo(task: Task<Value> | undefined): boolean {
    return task === this.#dealer.unsent[0];
  }

  /** Notes the time of a file that the main thread has done. */
  record(milliseconds: number): void {
    if (this.#policy.count > 0) return;
    this.#policy.record(milliseconds);
    while (!this.#isClosed && this.#threads.length < Math.min(this.#mostThreads, FIRST_THREADS)) this.#startThread([]);
  }

  /** Threads keep the process alive only while a result is waited for, because an iterator may be dropped. */
  setAwaited(isAwaited: boolean): void {
    if (this.#isClosed) return;
    this.#isAwaited = isAwaited;
    for (const thread of this.#threads) thread.keepProcessAlive(isAwaited);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.#threads.map((thread) => thread.stop()));
  }

  get #mostThreads(): number {
    return this.#policy.count - this.#failedStarts;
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
      this.#threads.push(thread);
      thread.give(tasks);
    } catch (error) {
      this.#failToStart(tasks, toError(error));
    }
  }

  #hear(thread: Thread<Value>, message: FromWorker<Value>): void {
    if (message.kind === 'fatal') this.fatalError ??= unpackError(message.error);
    else if (message.kind === 'late') this.lateError ??= unpackError(message.error);
    else if (message.kind === 'answers') this.#settle(thread, message);
    this.#onChange();
  }

  #settle(thread: Thread<Value>, { values, failures, bytes, milliseconds }: Answers<Value>): void {
    const failed = Object.keys(failures).length;
    const succeeded = values.length - failed;
    this.#dealer.expectedValues -= failed;
    if (succeeded > 0) this.#dealer.record(succeeded, bytes, milliseconds);
    for (const [index, task] of thread.tasks.splice(0, values.length).entries()) {
      const failure = failures[index];
      if (failure === 'declined') leaveToLoop([task]);
      else if (failure) answer(task, { error: unpackError(failure) });
      else answer(task, { value: values[index] as Value, bytes: bytes / succeeded }, thread);
    }
  }

  /** A thread has ended. That costs the file that it was at, and a new thread takes the others. */
  #replace(thread: Thread<Value>, error: Error): void {
    const { tasks } = thread;
    this.#threads = this.#threads.filter((other) => other !== thread);
    if (this.#isClosed) return;
    if (!thread.isReady) this.#failToStart(tasks, error);
    else if (this.#settings.grouping) {
      // Nothing tells which file of a group was at fault, so the main thread does them. Bytes that were sent are gone.
      this.#dealer.expectedValues -= tasks.length;
      leaveToLoop(tasks);
      for (const task of tasks) if (task.request.bytes) answer(task, { error });
    } else if (tasks.length > 0) {
      answer(tasks[0], { error });
      if (tasks.length > 1) this.#startThread(tasks.slice(1));
    }
    this.#onChange();
  }

  #failToStart(tasks: Task<Value>[], error: NodeJS.ErrnoException): void {
    this.#failedStarts++;
    leaveToLoop(tasks);
    if (this.#mostThreads > 0 || !this.#settings.isRequired) return;
    const message = `No worker thread can start (${error.message}); threads: 0 works without any`;
    this.fatalError ??= Object.assign(new Error(message), { code: error.code });
  }
}
