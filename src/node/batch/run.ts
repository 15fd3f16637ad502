// The one way to do a job on many files. A worker thread does its share of them in this way too.

import { setImmediate } from 'node:timers/promises';
import { toError } from './errors.js';
import type { Outcome } from './job.js';
import { type Items, Queue, type QueueSettings } from './queue.js';

/** Blocking work lets the event loop turn this often. */
const TURN_EVERY_MS = 8;

export interface RunSettings<Item, Value, Result> extends QueueSettings<Item, Value> {
  /** Makes what is yielded, which saves small files the cost of a second generator. */
  present(item: Item, outcome: Outcome<Value>): Result;
  /** Called when a result after the last is asked for. */
  onFinish?(): void;
}

function isOutOfDescriptors(error: unknown): boolean {
  const { code } = toError(error);
  return code === 'EMFILE' || code === 'ENFILE';
}

/** Does a job on each item's file, and gives the results in input order. A bad file costs only its own result. */
export async function* runInOrder<Item, Value, Result>(
  items: Items<Item>,
  settings: RunSettings<Item, Value, Result>,
): AsyncGenerator<Result, void> {
  const { job, present, onFinish, signal } = settings;
  const queue = new Queue(items, settings);
  const { readAhead, pool } = queue;
  let isPrepared = false;
  let turnedAt = performance.now();
  try {
    for (;;) {
      if (performance.now() - turnedAt > TURN_EVERY_MS) {
        await setImmediate();
        turnedAt = performance.now();
      }
      const task = queue.first();
      queue.check();
      if (!task) {
        if (queue.isFinished) break;
        await queue.change();
        continue;
      }

      let { outcome } = task;
      if (!outcome) {
        if (!isPrepared) await job.prepare?.();
        isPrepared = true;
        try {
          const fetched = readAhead.take(task);
          const start = pool ? performance.now() : 0;
          const result = job.perform(task.path, fetched, signal);
          outcome = 'then' in result ? await result : result;
          pool?.policy.record(performance.now() - start);
        } catch (error) {
          // The descriptors that are held for later files must not cost this one its turn.
          if (isOutOfDescriptors(error) && readAhead.ahead > 0) {
            await readAhead.close();
            continue;
          }
          outcome = { error: toError(error) };
        }
        queue.check();
      }
      yield present(task.item, outcome);
      queue.dropFirst();
    }
    await queue.finish();
    onFinish?.();
  } finally {
    await queue.close();
  }
}
