// The one way to do a job on many files. A worker thread does its share of them in this way too.
import { setImmediate } from 'node:timers/promises';
import type { SignalLike } from '../../streams/types.js';
import { toError } from './errors.js';
import type { Job, Outcome, Work } from './job.js';
import { Line } from './line.js';
import type { PoolSettings } from './pool.js';
import type { Items } from './supply.js';

/** Blocking work lets the event loop turn this often. */
const TURN_EVERY_MS = 8;
/** Threads take about this long to start, so a run must first show that it is longer. */
const THREADS_AFTER_MS = 100;
/** Quicker files cost more to send than to do. */
const THREADS_FROM_MS_A_FILE = 1;

export interface Run<Item, Value, Result> {
  job: Job<Value>;
  pathOf(item: Item): string;
  /** Makes what is yielded, which saves small files the cost of a second generator. */
  present(item: Item, outcome: Outcome<Value>): Result;
  /** Called when a result after the last is asked for. */
  onFinish?(): void;
  threads?: PoolSettings;
  /** The threads start only once the work has proved slow enough to pay for them. */
  startsThreadsLate?: boolean;
  signal?: SignalLike;
}

function isOutOfDescriptors(error: unknown): boolean {
  const { code } = toError(error);
  return code === 'EMFILE' || code === 'ENFILE';
}

/** Does a job on each item's file, and gives the results in input order. A bad file costs only its own result. */
export async function* runInOrder<Item, Value, Result>(
  items: Items<Item>,
  { job, pathOf, present, onFinish, threads, startsThreadsLate, signal }: Run<Item, Value, Result>,
): AsyncGenerator<Result, void> {
  const line = new Line<Item, Value>(items, pathOf, job, signal);
  const { readAhead } = line;
  let work: Work<Value> | undefined;
  let filesDoneHere = 0;
  let millisecondsOfWork = 0;
  let turnedAt = performance.now();
  try {
    if (threads && !startsThreadsLate) line.startThreads(threads);
    for (;;) {
      if (performance.now() - turnedAt > TURN_EVERY_MS) {
        await setImmediate();
        turnedAt = performance.now();
      }
      const task = line.first();
      line.check();
      if (!task) {
        if (line.isFinished) break;
        await line.change();
        continue;
      }

      let { outcome } = task;
      if (!outcome) {
        work ??= await job.prepare();
        try {
          const file = readAhead.take(task);
          const start = threads ? performance.now() : 0;
          const product = work(task.path, file, signal);
          outcome = 'then' in product ? await product : product;
          filesDoneHere++;
          if (threads) millisecondsOfWork += performance.now() - start;
        } catch (error) {
          // The descriptors that are held for later files must not cost this one its turn.
          if (isOutOfDescriptors(error) && readAhead.ahead > 0) {
            await readAhead.close();
            continue;
          }
          outcome = { error: toError(error) };
        }
        line.check();
        const threadsPay = millisecondsOfWork > Math.max(THREADS_AFTER_MS, filesDoneHere * THREADS_FROM_MS_A_FILE);
        if (threads && threadsPay) line.startThreads(threads);
      }
      yield present(task.item, outcome);
      line.dropFirst();
    }
    await line.finish();
    onFinish?.();
  } finally {
    await line.close();
  }
}
