import { toError, unpackError } from './errors.js';
import type { Helper, Task } from './job.js';
import type { Answer, Report } from './messages.js';
import { Thread } from './thread.js';

export interface PoolSettings {
  /** The path, within this package, of a module that calls `serve`. */
  worker: string;
  /** What that module makes its job from. */
  context: unknown;
  count: number;
  /** The most files ahead of the one in hand, though each thread always gets one. */
  readAhead?: number;
  /** Nobody asked for threads, so if none can start the main thread does the work. */
  isOptional: boolean;
}

/** Results that wait for the caller hold about this much. */
const MOST_BYTES = 0x8000000;
/** A thread hears that its results were taken in steps of this many bytes. Its share of the bound must be larger. */
const TAKEN_STEP_BYTES = 0x100000;
const MOST_TASKS_A_THREAD = 256;
/** A thread is given about this much work at a time: enough to read ahead in, and little to be left with at the end. */
const QUEUED_MS = 50;

/** A place for one thread. If the thread dies, the next one takes over its tasks. */
interface Seat<Value> {
  thread: Thread<Value>;
  /** Those that it has not answered yet, in order. */
  tasks: Task<Value>[];
  /** Of its results that the caller has taken, and that it has not been told of. */
  takenBytes: number;
}

/**
 * Worker threads that do whole tasks. The pools on npm wait for ever where a thread cannot start, and cannot start one
 * under `--input-type`.
 */
export class Pool<Value> implements Helper<Value> {
  /** The run cannot go on. */
  fatalError: Error | undefined;
  /** A failure that no file's result can carry. The run throws it at its end. */
  lateError: Error | undefined;
  readonly #settings: PoolSettings;
  readonly #onChange: () => void;
  readonly #seats = new Set<Seat<Value>>();
  readonly #unsent: Task<Value>[] = [];
  /** Where each result that waits for the caller came from. */
  readonly #results = new Map<Task<Value>, { seat: Seat<Value>; bytes: number }>();
  /** Falls when a thread cannot start. */
  #mostSeats: number;
  /** These two follow the latest results. They start high, so that each thread gets one task. */
  #bytesATask = MOST_BYTES;
  #millisecondsATask = Infinity;
  #isAwaited = false;
  #isClosed = false;

  constructor(settings: PoolSettings, onChange: () => void) {
    this.#settings = settings;
    this.#onChange = onChange;
    this.#mostSeats = settings.count;
  }

  get hasThreads(): boolean {
    return this.#mostSeats > 0;
  }

  get ahead(): number {
    const { readAhead = this.#mostSeats * MOST_TASKS_A_THREAD } = this.#settings;
    const tasksThatFit = Math.floor(MOST_BYTES / this.#bytesATask);
    return Math.max(this.#mostSeats - 1, Math.min(readAhead, tasksThatFit - 1));
  }

  add(task: Task<Value>): void {
    // Anything else may not cross threads. In its turn it fails, or turns out to be a path that Node accepts.
    if (typeof task.path !== 'string') return;
    task.isAway = true;
    this.#unsent.push(task);
    this.#dispatch();
  }

  release(task: Task<Value>): void {
    const result = this.#results.get(task);
    if (!result) return;
    const { seat, bytes } = result;
    this.#results.delete(task);
    seat.takenBytes += bytes;
    if (seat.takenBytes < TAKEN_STEP_BYTES) return;
    seat.thread.send({ kind: 'taken', bytes: seat.takenBytes });
    seat.takenBytes = 0;
  }

  /** Threads keep the process alive only while a result is waited for, because an iterator may be dropped. */
  setAwaited(isAwaited: boolean): void {
    if (this.#isClosed) return;
    this.#isAwaited = isAwaited;
    for (const { thread } of this.#seats) thread.keepProcessAlive(isAwaited);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#seats].map(({ thread, tasks }) => thread.stop(tasks.length > 0)));
  }

  #dispatch(): void {
    if (this.#isClosed) return;
    const unsent = this.#unsent;
    const mostTasks = this.#tasksAThread();
    // Each message wakes a thread, which is dear, so a thread is given more only when half of its work is done.
    const hungry = [...this.#seats].filter(({ thread, tasks }) => thread.isReady && tasks.length <= mostTasks / 2);
    hungry.sort((first, second) => first.tasks.length - second.tasks.length);
    for (const seat of hungry) {
      const share = Math.ceil(unsent.length / hungry.length);
      this.#give(seat, unsent.splice(0, Math.min(share, mostTasks - seat.tasks.length)));
    }
    const startingSeats = (): number => [...this.#seats].filter(({ thread }) => !thread.isReady).length;
    while (this.#seats.size < this.#mostSeats && startingSeats() < unsent.length) this.#addSeat([]);
    if (!this.hasThreads) this.#leaveUndone(unsent.splice(0));
  }

  #tasksAThread(): number {
    if (this.#millisecondsATask === Infinity) return 1;
    const share = Math.floor((this.ahead + 1) / this.#mostSeats / 2);
    return Math.max(1, Math.min(share, Math.ceil(QUEUED_MS / this.#millisecondsATask) + 1));
  }

  #give(seat: Seat<Value>, tasks: Task<Value>[]): void {
    if (tasks.length === 0) return;
    seat.tasks.push(...tasks);
    seat.thread.send({ kind: 'files', paths: tasks.map(({ path }) => path) });
  }

  #leaveUndone(tasks: Task<Value>[]): void {
    for (const task of tasks) task.isAway = false;
  }

  #addSeat(tasks: Task<Value>[]): void {
    const { worker, context, count } = this.#settings;
    const mostBytes = Math.max(MOST_BYTES / count, TAKEN_STEP_BYTES * 2);
    try {
      const seat: Seat<Value> = {
        thread: new Thread<Value>(
          worker,
          { context, mostBytes },
          { onReport: (report) => this.#hear(seat, report), onExit: (error) => this.#replace(seat, error) },
        ),
        tasks: [],
        takenBytes: 0,
      };
      seat.thread.keepProcessAlive(this.#isAwaited);
      this.#seats.add(seat);
      this.#give(seat, tasks);
    } catch (error) {
      this.#giveUpSeat(tasks, toError(error));
    }
  }

  #hear(seat: Seat<Value>, report: Report<Value>): void {
    if (report.kind === 'fatal') this.fatalError ??= unpackError(report.error);
    else if (report.kind === 'late') this.lateError ??= unpackError(report.error);
    else if (report.kind !== 'ready') this.#settle(seat, report);
    this.#dispatch();
    this.#onChange();
  }

  #settle(seat: Seat<Value>, answer: Answer<Value>): void {
    const task = seat.tasks.shift();
    if (!task) return;
    task.isAway = false;
    if (answer.kind === 'error') task.outcome = { error: unpackError(answer.error) };
    if (answer.kind !== 'value') return;
    const { value, bytes, milliseconds } = answer;
    task.outcome = { value };
    this.#results.set(task, { seat, bytes });
    const isFirst = this.#millisecondsATask === Infinity;
    this.#bytesATask = isFirst ? bytes : Math.max(bytes, this.#bytesATask / 2);
    this.#millisecondsATask = isFirst ? milliseconds : (this.#millisecondsATask * 7 + milliseconds) / 8;
  }

  /** A thread has ended. That costs the file that it was at, and a new thread takes the others. */
  #replace(seat: Seat<Value>, error: Error): void {
    this.#seats.delete(seat);
    if (this.#isClosed) return;
    if (!seat.thread.isReady) this.#giveUpSeat(seat.tasks, error);
    else if (seat.tasks.length > 0) {
      const [task, ...others] = seat.tasks;
      task.isAway = false;
      task.outcome = { error };
      if (others.length > 0) this.#addSeat(others);
    }
    this.#dispatch();
    this.#onChange();
  }

  #giveUpSeat(tasks: Task<Value>[], error: NodeJS.ErrnoException): void {
    this.#mostSeats--;
    this.#leaveUndone(tasks);
    if (this.hasThreads || this.#settings.isOptional) return;
    const message = `No worker thread can start (${error.message}); threads: 0 works without any`;
    this.fatalError ??= Object.assign(new Error(message), { code: error.code });
  }
}
