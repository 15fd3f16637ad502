// Which thread gets which tasks, and how many at a time.

import type { Grouping, Task } from './job.js';
import type { Thread } from './thread.js';

/** Results that wait for the caller hold about this much. */
export const MOST_RESULT_BYTES = 0x8000000;
/** Items that wait with their files' bytes hold about this much. */
export const MOST_ITEM_BYTES = 0x10000000;
const MOST_TASKS_A_THREAD = 256;
const MOST_GROUPED_TASKS_A_THREAD = 2048;
/** A thread works on one group while the next waits, so that it is never idle. */
const GROUPS_A_THREAD = 2;
/** A thread is given about this much work at a time: enough to read ahead in, and little to be left with at the end. */
const QUEUED_MS = 100;

/** Those that are ready and have no more than so many tasks, the least busy first. */
function withUpTo<Value>(mostTasks: number, threads: Set<Thread<Value>>): Thread<Value>[] {
  const found = [...threads].filter(({ isReady, tasks }) => isReady && tasks.length <= mostTasks);
  return found.sort((first, second) => first.tasks.length - second.tasks.length);
}

export class Dealer<Value> {
  /** The tasks that no thread has been given yet. */
  readonly unsent: Task<Value>[] = [];
  /** How many threads have been given in groups, less those that are known to have given no value. */
  goodTasks = 0;
  readonly #grouping: Grouping | undefined;
  readonly #readAhead: number | undefined;
  /** These two follow the latest results. They start high, so that each thread gets one task, or one group. */
  #bytesATask = MOST_RESULT_BYTES;
  #millisecondsATask = Infinity;

  /** `readAhead` is the most files ahead of the one in hand, though each thread always gets one. */
  constructor(grouping: Grouping | undefined, readAhead: number | undefined) {
    this.#grouping = grouping;
    this.#readAhead = readAhead;
  }

  /** The work that no thread has been given, once its pace is known. */
  get unsentMs(): number | undefined {
    return this.#millisecondsATask === Infinity ? undefined : this.unsent.length * this.#millisecondsATask;
  }

  /** How many tasks so many threads want beyond the one in hand. */
  aheadFor(threadCount: number): number {
    const groupTasks = this.#grouping?.mostTasks;
    if (groupTasks === 0) return 0;
    const usual = threadCount * (groupTasks ? MOST_GROUPED_TASKS_A_THREAD : MOST_TASKS_A_THREAD);
    const tasksThatFit = Math.floor(MOST_RESULT_BYTES / this.#bytesATask);
    // A group that waits holds no results, and a thread stops by itself while too many of its own are not taken.
    const inGroups = threadCount * GROUPS_A_THREAD * (groupTasks ?? 0);
    const allowed = this.#readAhead ?? Math.max(usual, inGroups);
    return Math.max(threadCount - 1, Math.min(allowed, Math.max(tasksThatFit, inGroups) - 1));
  }

  /** For each value that a thread has made. */
  record(bytes: number, milliseconds: number): void {
    const isFirst = this.#millisecondsATask === Infinity;
    this.#bytesATask = isFirst ? bytes : Math.max(bytes, this.#bytesATask / 2);
    this.#millisecondsATask = isFirst ? milliseconds : (this.#millisecondsATask * 7 + milliseconds) / 8;
  }

  /** `threadCount` counts those that may still start. Unless `isUrgent`, a group that is not whole waits for more. */
  deal(threads: Set<Thread<Value>>, threadCount: number, isUrgent: boolean): void {
    const share = Math.floor((this.aheadFor(threadCount) + 1) / threadCount);
    if (this.#grouping) this.#dealGroups(this.#grouping, threads, share, MOST_ITEM_BYTES / threadCount, isUrgent);
    else this.#dealTasks(threads, share);
  }

  #dealTasks(threads: Set<Thread<Value>>, share: number): void {
    const wanted = Math.ceil(QUEUED_MS / this.#millisecondsATask) + 1;
    const mostTasks = Math.max(1, Math.min(Math.floor(share / 2), wanted));
    // Each message wakes a thread, which is dear, so a thread is given more only when half of its work is done.
    const hungry = withUpTo(mostTasks / 2, threads);
    for (const thread of hungry) {
      const count = Math.ceil(this.unsent.length / hungry.length);
      thread.give(this.unsent.splice(0, Math.min(count, mostTasks - thread.tasks.length)));
    }
  }

  #dealGroups(
    grouping: Grouping,
    threads: Set<Thread<Value>>,
    share: number,
    mostBytes: number,
    isUrgent: boolean,
  ): void {
    const { unsent } = this;
    // A thread that took more before its pace is known could leave the others nothing.
    const groups = this.#millisecondsATask === Infinity ? 1 : GROUPS_A_THREAD;
    const wanted = Math.max(grouping.mostTasks * groups, Math.floor(QUEUED_MS / this.#millisecondsATask));
    const mostTasks = Math.min(wanted, share);
    while (unsent.length > 0) {
      const size = Math.min(grouping.nextSize(this.goodTasks), mostTasks);
      const [thread] = withUpTo(mostTasks - size, threads);
      const count = thread && (this.#wholeGroup(size, mostBytes) ?? (isUrgent ? unsent.length : 0));
      if (!count) return;
      thread.give(unsent.splice(0, count), grouping.termsFor(count, this.goodTasks));
      this.goodTasks += count;
    }
  }

  /** How many tasks the next group has, if they have all come. Items with large files make smaller groups. */
  #wholeGroup(size: number, mostBytes: number): number | undefined {
    let bytes = 0;
    for (const [index, { heldBytes }] of this.unsent.entries()) {
      bytes += heldBytes;
      if (index === size - 1 || bytes >= mostBytes) return index + 1;
    }
    return undefined;
  }
}
