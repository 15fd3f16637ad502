import { toError, unpackError } from './errors.js';
import type { Grouping, Task } from './job.js';
import { type Answer, type FromWorker, unpackGroup } from './messages.js';
import { Thread } from './thread.js';
import { FIRST_THREADS, ThreadPolicy, type ThreadSettings } from './thread-policy.js';

/** Results that wait for the caller hold about this much. */
const MOST_BYTES = 0x8000000;
const MOST_TASKS_A_THREAD = 256;
/** A thread works on one group while the next waits, so that it is never idle. */
const GROUPS_A_THREAD = 2;
/** A thread is given about this much work at a time: enough to read ahead in, and little to be left with at the end. */
const QUEUED_MS = 50;

/**
 * Worker threads that do whole tasks. The pools on npm wait for ever where a thread cannot start, and cannot start one
 * under `--input-type`.
 */
export class Pool<Value> {
  /** Of items that bring their bytes with them, it wants about so many ahead. */
  readonly mostHeldBytes: number = MOST_BYTES * 2;
  /** The run cannot go on. */
  fatalError: Error | undefined;
  /** A failure that no file's result can carry. The run throws it at its end. */
  lateError: Error | undefined;
  readonly #policy: ThreadPolicy;
  readonly #settings: ThreadSettings;
  readonly #readAhead: number | undefined;
  readonly #onChange: () => void;
  readonly #threads = new Set<Thread<Value>>();
  readonly #unsent: Task<Value>[] = [];
  /** How many have been given to threads in groups, less those that are known to have given no value. */
  #goodTasks = 0;
  #unsentBytes = 0;
  #failedStarts = 0;
  /** The run has decided on threads midway, and the main thread works on until one of them is ready. */
  #isWarmingUp = false;
  #hasAllTasks = false;
  /** These two follow the latest results. They start high, so that each thread gets one task. */
  #bytesATask = MOST_BYTES;
  #millisecondsATask = Infinity;
  #isAwaited = false;
  #isClosed = false;

  /** `readAhead` is the most files ahead of the one in hand, though each thread always gets one. */
  constructor(
    settings: ThreadSettings,
    readAhead: number | undefined,
    fileCount: number | undefined,
    onChange: () => void,
  ) {
    this.#policy = new ThreadPolicy(settings, fileCount);
    this.#settings = settings;
    this.#readAhead = readAhead;
    this.#onChange = onChange;
  }

  get hasThreads(): boolean {
    return this.#mostThreads > 0 && !this.#isWarmingUp;
  }

  /** How many tasks it wants beyond the one in hand. */
  get ahead(): number {
    const groupTasks = this.#settings.grouping?.mostTasks;
    if (groupTasks === 0) return 0;
    const threads = this.#mostThreads;
    const tasksThatFit = Math.min(
      Math.floor(MOST_BYTES / this.#bytesATask),
      this.#readAhead ? Infinity : threads * MOST_TASKS_A_THREAD,
    );
    // A group that waits holds no results, and a thread stops by itself while too many of its own are not taken.
    const wanted = Math.max(tasksThatFit, threads * GROUPS_A_THREAD * (groupTasks ?? 0));
    return Math.max(threads - 1, Math.min(this.#readAhead ?? Infinity, wanted - 1));
  }

  add(task: Task<Value>): void {
    // Anything else may not cross threads. In its turn it fails, or turns out to be a path that Node accepts.
    if (typeof task.order.path !== 'string' && !task.order.bytes) return;
    if (this.#settings.grouping?.mostTasks === 0) return;
    task.isAway = true;
    this.#unsent.push(task);
    this.#unsentBytes += task.heldBytes;
  }

  /** Hands out the tasks that have been added. */
  handOut(hasAllTasks: boolean): void {
    this.#hasAllTasks = hasAllTasks;
    if (this.#unsent.length > 0) this.#dispatch();
  }

  /** No task will be added until this one is done. */
  hurry(task: Task<Value> | undefined): void {
    if (task && task === this.#unsent[0]) this.#dispatch(true);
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

  #dispatch(isHurried: boolean = false): void {
    if (this.#isClosed) return;
    const unsent = this.#unsent;
    const { grouping } = this.#settings;
    if (grouping) this.#giveGroups(grouping, isHurried);
    else this.#giveShares();
    if (this.#threads.size < this.#mostThreads) this.#startThreads();
    if (this.#mostThreads === 0) for (const task of this.#takeUnsent(unsent.length)) task.isAway = false;
  }

  #takeUnsent(count: number): Task<Value>[] {
    const tasks = this.#unsent.splice(0, count);
    for (const { heldBytes } of tasks) this.#unsentBytes -= heldBytes;
    return tasks;
  }

  /** Those that are ready and have no more than so many tasks, the least busy first. */
  #threadsWithUpTo(mostTasks: number): Thread<Value>[] {
    const threads = [...this.#threads].filter(({ isReady, tasks }) => isReady && tasks.length <= mostTasks);
    return threads.sort((first, second) => first.tasks.length - second.tasks.length);
  }

  #giveShares(): void {
    const mostTasks = this.#tasksAThread();
    // Each message wakes a thread, which is dear, so a thread is given more only when half of its work is done.
    const hungry = this.#threadsWithUpTo(mostTasks / 2);
    for (const thread of hungry) {
      const share = Math.ceil(this.#unsent.length / hungry.length);
      thread.give(this.#takeUnsent(Math.min(share, mostTasks - thread.tasks.length)));
    }
  }

  #giveGroups(grouping: Grouping, isHurried: boolean): void {
    const unsent = this.#unsent;
    const share = Math.floor((this.ahead + 1) / this.#mostThreads);
    const mostBytes = this.mostHeldBytes / this.#mostThreads;
    while (unsent.length > 0) {
      const size = Math.min(grouping.nextSize(this.#goodTasks), share);
      const isDue = unsent.length >= size || this.#unsentBytes >= mostBytes || this.#hasAllTasks || isHurried;
      const [thread] = isDue ? this.#threadsWithUpTo(share - size) : [];
      if (!thread) return;
      // Items that bring large files could else leave nothing for the other threads.
      let bytes = 0;
      const last = unsent.findIndex((task, index) => {
        bytes += task.heldBytes;
        return index === size - 1 || bytes >= mostBytes;
      });
      const tasks = this.#takeUnsent(last < 0 ? size : last + 1);
      thread.give(tasks, grouping.termsFor(tasks.length, this.#goodTasks));
      this.#goodTasks += tasks.length;
      isHurried = false;
    }
  }

  #startThreads(): void {
    const { length } = this.#unsent;
    const starting = (): number => [...this.#threads].filter(({ isReady }) => !isReady).length;
    const waitingMs = this.#millisecondsATask === Infinity ? undefined : length * this.#millisecondsATask;
    const hasWork = (): boolean => starting() < length && this.#policy.wantsAnother(this.#threads.size, waitingMs);
    while (this.#threads.size < this.#mostThreads && hasWork()) this.#startThread([]);
  }

  #tasksAThread(): number {
    if (this.#millisecondsATask === Infinity) return 1;
    const share = Math.floor((this.ahead + 1) / this.#mostThreads / 2);
    return Math.max(1, Math.min(share, Math.ceil(QUEUED_MS / this.#millisecondsATask) + 1));
  }

  #startThread(tasks: Task<Value>[]): void {
    const { worker, context } = this.#settings;
    const mostBytes = MOST_BYTES / this.#policy.count;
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
    else if (message.kind === 'group') for (const answer of unpackGroup(message)) this.#settle(thread, answer);
    else this.#settle(thread, message);
    this.#dispatch();
    this.#onChange();
  }

  #settle(thread: Thread<Value>, answer: Answer<Value>): void {
    const task = thread.tasks.shift();
    if (!task) return;
    task.isAway = false;
    if (answer.kind === 'error') task.outcome = { error: unpackError(answer.error) };
    if (answer.kind !== 'value') return void this.#goodTasks--;
    const { value, bytes, milliseconds } = answer;
    task.outcome = { value, bytes };
    task.thread = thread;
    const isFirst = this.#millisecondsATask === Infinity;
    this.#bytesATask = isFirst ? bytes : Math.max(bytes, this.#bytesATask / 2);
    this.#millisecondsATask = isFirst ? milliseconds : (this.#millisecondsATask * 7 + milliseconds) / 8;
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
    this.#goodTasks -= tasks.length;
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
