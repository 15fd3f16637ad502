// Which thread gets which tasks, and how many at a time.

import type { Grouping } from './job.js';
import type { Task } from './task.js';
import type { Thread } from './thread.js';

/** Results that wait for the caller hold about this much. */
export const MOST_RESULT_BYTES = 0x8000000;
/** Items that wait hold about this much, with all copies of their bytes. */
export const MOST_ITEM_BYTES = 0x10000000;
/** A message clones its items' bytes in one step, so it ends once they hold this much. */
const MOST_BYTES_A_MESSAGE = 0x800000;
const MOST_TASKS_A_THREAD = 256;
const MOST_GROUPED_TASKS_A_THREAD = 2048;
/** A thread works on one group while the next waits, so that it is never idle. */
const GROUPS_A_THREAD = 2;
/** A thread is given about this much work at a time: enough to read ahead in, and little to be left with at the end. */
const QUEUED_MS = 100;

/** The ready threads that have at most `limit` tasks, the least busy first. */
function withUpTo<Value>(limit: number, threads: Thread<Value>[]): Thread<Value>[] {
  const found = threads.filter(({ isReady, tasks }) => isReady && tasks.length <= limit);
  return found.sort((first, second) => first.tasks.length - second.tasks.length);
}

export class Dealer<Value> {
  /** The tasks that no thread has been given yet. */
  readonly unsent: Task<Value>[] = [];
  /** How many values the groups so far will give. A task counts from when it is sent, and no longer if it fails. */
  expectedValues = 0;
  /** The size and time of a task follow the latest results. They start high, so that each thread gets one task, or one group. */
  #bytesATask = MOST_RESULT_BYTES;
  #millisecondsATask = Infinity;

  /** `readAhead` is the most files ahead of the one in hand, though each thread always gets one. */
  constructor(
    private readonly grouping: Grouping | undefined,
    private readonly readAhead: number | undefined,
  ) {}

  /** The work that no thread has been given, once its pace is known. */
  get unsentMs(): number | undefined {
    return this.#millisecondsATask === Infinity ? undefined : this.unsent.length * this.#millisecondsATask;
  }

  /** How many tasks so many threads want beyond the one in hand. */
  aheadFor(threadCount: number): number {
    const groupTasks = this.grouping?.mostTasks;
    if (groupTasks === 0) return 0;
    const usual = threadCount * (groupTasks ? MOST_GROUPED_TASKS_A_THREAD : MOST_TASKS_A_THREAD);
    const tasksThatFit = Math.floor(MOST_RESULT_BYTES / this.#bytesATask);
    // A group that waits holds no results, and a thread stops by itself while too many of its own are not taken.
    const inGroups = threadCount * GROUPS_A_THREAD * (groupTasks ?? 0);
    const allowed = this.readAhead ?? Math.max(usual, inGroups);
    return Math.max(threadCount - 1, Math.min(allowed, Math.max(tasksThatFit, inGroups) - 1));
  }

  /** Notes that a thread has made `count` values, and the bytes and time that they took together. */
  record(count: number, bytes: number, milliseconds: number): void {
    const isFirst = this.#millisecondsATask === Infinity;
    const pace = milliseconds / count;
    this.#bytesATask = Math.max(bytes / count, isFirst ? 0 : this.#bytesATask / 2 ** count);
    this.#millisecondsATask = isFirst ? pace : pace + (this.#millisecondsATask - pace) * (7 / 8) ** count;
  }

  /** `threadCount` counts those that may still start. Unless `isUrgent`, a group that is not whole waits for more. */
  deal(threads: Thread<Value>[], threadCount: number, isUrgent: boolean): void {
    const share = Math.floor((this.aheadFor(threadCount) + 1) / threadCount);
    if (this.grouping) this.#dealGroups(threads, share, MOST_ITEM_BYTES / threadCount, isUrgent);
    else this.#dealTasks(threads, share);
  }

  #dealTasks(threads: Thread<Value>[], share: number): void {
    const wanted = Math.ceil(QUEUED_MS / this.#millisecondsATask) + 1;
    const mostTasks = Math.max(1, Math.min(Math.floor(share / 2), wanted));
    // Each message wakes a thread, which is dear, so a thread is given more only when half of its work is done.
    const hungry = withUpTo(mostTasks / 2, threads);
    for (const thread of hungry) {
      const count = Math.min(Math.ceil(this.unsent.length / hungry.length), mostTasks - thread.tasks.length);
      thread.give(this.unsent.splice(0, this.#countUpTo(count, MOST_BYTES_A_MESSAGE)));
    }
  }

  #dealGroups(threads: Thread<Value>[], share: number, mostBytes: number, isUrgent: boolean): void {
    const grouping = this.grouping as Grouping;
    const { unsent } = this;
    // A thread that took more before its pace is known could leave the others nothing.
    const groups = this.#millisecondsATask === Infinity ? 1 : GROUPS_A_THREAD;
    const wanted = Math.max(grouping.mostTasks * groups, Math.floor(QUEUED_MS / this.#millisecondsATask));
    const mostTasks = Math.min(wanted, share);
    while (unsent.length > 0) {
      const size = Math.min(grouping.nextSize(this.expectedValues), mostTasks);
      const [thread] = withUpTo(mostTasks - size, threads);
      const count = thread && (this.#countUpTo(size, mostBytes) || (isUrgent ? unsent.length : 0));
      if (!count) return;
      thread.give(unsent.splice(0, count), grouping.startOf(count, this.expectedValues));
      this.expectedValues += count;
    }
  }

  /** How many unsent tasks it takes to reach either bound, or 0 if so many have not come yet. */
  #countUpTo(size: number, mostBytes: number): number {
    let bytes = 0;
    for (const [index, { heldBytes }] of this.unsent.entries()) {
      bytes += heldBytes;
      if (index === size - 1 || bytes >= mostBytes) return index + 1;
    }
    return 0;
  }
}
