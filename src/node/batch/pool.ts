import { toError, unpackError } from './errors.js';
import type { Task } from './job.js';
import { type Answer, type FromWorker, TAKEN_STEP_BYTES, Thread } from './thread.js';
import { ThreadPolicy, type ThreadSettings } from './thread-policy.js';

/** Results that wait for the caller hold about this much. */
const MOST_BYTES = 0x8000000;
const MOST_TASKS_A_THREAD = 256;
/** A thread is given about this much work at a time: enough to read ahead in, and little to be left with at the end. */
const QUEUED_MS = 50;

/**
 * Worker threads that do whole tasks. The pools on npm wait for ever where a thread cannot start, and cannot start one
 * under `--input-type`.
 */
export class Pool<Value> {
  readonly policy: ThreadPolicy;
  /** The run cannot go on. */
  fatalError: Error | undefined;
  /** A failure that no file's result can carry. The run throws it at its end. */
  lateError: Error | undefined;
  readonly #settings: ThreadSettings;
  readonly #readAhead: number | undefined;
  readonly #onChange: () => void;
  readonly #threads = new Set<Thread<Value>>();
  readonly #unsent: Task<Value>[] = [];
  /** Where each result that waits for the caller came from. */
  readonly #results = new Map<Task<Value>, { thread: Thread<Value>; bytes: number }>();
  #failedStarts = 0;
  /** These two follow the latest results. They start high, so that each thread gets one task. */
  #bytesATask = MOST_BYTES;
  #millisecondsATask = Infinity;
  #isAwaited = false;
  #isClosed = false;

  /** `readAhead` is the most files ahead of the one in hand, though each thread always gets one. */
  constructor(settings: ThreadSettings, readAhead: number | undefined, onChange: () => void) {
    this.policy = new ThreadPolicy(settings);
    this.#settings = settings;
    this.#readAhead = readAhead;
    this.#onChange = onChange;
  }

  get hasThreads(): boolean {
    return this.#mostThreads > 0;
  }

  /** How many tasks it wants beyond the one in hand. */
  get ahead(): number {
    const readAhead = this.#readAhead ?? this.#mostThreads * MOST_TASKS_A_THREAD;
    const tasksThatFit = Math.floor(MOST_BYTES / this.#bytesATask);
    return Math.max(this.#mostThreads - 1, Math.min(readAhead, tasksThatFit - 1));
  }

  add(task: Task<Value>): void {
    // Anything else may not cross threads. In its turn it fails, or turns out to be a path that Node accepts.
    if (typeof task.path !== 'string') return;
    task.isAway = true;
    this.#unsent.push(task);
    this.#dispatch();
  }

  /** The caller is done with this task, so its memory is free again. */
  release(task: Task<Value>): void {
    const result = this.#results.get(task);
    this.#results.delete(task);
    result?.thread.release(result.bytes);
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
    return this.policy.count - this.#failedStarts;
  }

  #dispatch(): void {
    if (this.#isClosed) return;
    const unsent = this.#unsent;
    const mostTasks = this.#tasksAThread();
    // Each message wakes a thread, which is dear, so a thread is given more only when half of its work is done.
    const hungry = [...this.#threads].filter(({ isReady, tasks }) => isReady && tasks.length <= mostTasks / 2);
    hungry.sort((first, second) => first.tasks.length - second.tasks.length);
    for (const thread of hungry) {
      const share = Math.ceil(unsent.length / hungry.length);
      thread.give(unsent.splice(0, Math.min(share, mostTasks - thread.tasks.length)));
    }
    const starting = (): number => [...this.#threads].filter(({ isReady }) => !isReady).length;
    const waitingMs = this.#millisecondsATask === Infinity ? undefined : unsent.length * this.#millisecondsATask;
    const hasWork = (): boolean =>
      starting() < unsent.length && this.policy.wantsAnother(this.#threads.size, waitingMs);
    while (this.#threads.size < this.#mostThreads && hasWork()) this.#startThread([]);
    if (!this.hasThreads) for (const task of unsent.splice(0)) task.isAway = false;
  }

  #tasksAThread(): number {
    if (this.#millisecondsATask === Infinity) return 1;
    const share = Math.floor((this.ahead + 1) / this.#mostThreads / 2);
    return Math.max(1, Math.min(share, Math.ceil(QUEUED_MS / this.#millisecondsATask) + 1));
  }

  #startThread(tasks: Task<Value>[]): void {
    const { worker, context } = this.#settings;
    const mostBytes = Math.max(MOST_BYTES / this.policy.count, TAKEN_STEP_BYTES * 2);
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
    else if (message.kind !== 'ready') this.#settle(thread, message);
    this.#dispatch();
    this.#onChange();
  }

  #settle(thread: Thread<Value>, answer: Answer<Value>): void {
    const task = thread.tasks.shift();
    if (!task) return;
    task.isAway = false;
    if (answer.kind === 'error') task.outcome = { error: unpackError(answer.error) };
    if (answer.kind !== 'value') return;
    const { value, bytes, milliseconds } = answer;
    task.outcome = { value, bytes };
    this.#results.set(task, { thread, bytes });
    const isFirst = this.#millisecondsATask === Infinity;
    this.#bytesATask = isFirst ? bytes : Math.max(bytes, this.#bytesATask / 2);
    this.#millisecondsATask = isFirst ? milliseconds : (this.#millisecondsATask * 7 + milliseconds) / 8;
  }

  /** A thread has ended. That costs the file that it was at, and a new thread takes the others. */
  #replace(thread: Thread<Value>, error: Error): void {
    this.#threads.delete(thread);
    if (this.#isClosed) return;
    if (!thread.isReady) this.#failToStart(thread.tasks, error);
    else if (thread.tasks.length > 0) {
      const [task, ...others] = thread.tasks;
      task.isAway = false;
      task.outcome = { error };
      if (others.length > 0) this.#startThread(others);
    }
    this.#dispatch();
    this.#onChange();
  }

  #failToStart(tasks: Task<Value>[], error: NodeJS.ErrnoException): void {
    this.#failedStarts++;
    for (const task of tasks) task.isAway = false;
    if (this.hasThreads || !this.#settings.isRequired) return;
    const message = `No worker thread can start (${error.message}); threads: 0 works without any`;
    this.fatalError ??= Object.assign(new Error(message), { code: error.code });
  }
}
