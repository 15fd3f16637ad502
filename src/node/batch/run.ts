// The one way to do a job on many files. A worker thread does its share of them in this way too.

import { beginCall, isTurnDue, takeTurn } from '../../streams/turns.js';
import { inHand, isOutOfDescriptors, makeRoom } from '../descriptor-allowance.js';
import { toError } from './errors.js';
import type { Outcome } from './job.js';
import { type Items, Queue, type QueueSettings } from './queue.js';

export interface RunSettings<Item, Value, Result> extends QueueSettings<Item, Value> {
  /** Makes what is yielded, if anything is. That saves small files the cost of a second generator. */
  present(item: Item, outcome: Outcome<Value>): Result | undefined;
  /** Called when a result after the last is asked for. */
  onFinish?(): void;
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
  beginCall();
  try {
    for (;;) {
      if (isTurnDue()) await takeTurn();
      const task = queue.first();
      queue.check();
      if (!task) {
        if (queue.isFinished) break;
        await queue.change();
        beginCall();
        continue;
      }

      let { outcome } = task;
      if (!outcome) {
        if (!isPrepared) await job.prepare?.();
        isPrepared = true;
        try {
          const fetched = readAhead.take(task);
          const start = pool ? performance.now() : 0;
          const work = job.perform(task.order, fetched, signal);
          outcome = 'then' in work ? await inHand(work) : work;
          pool?.record(performance.now() - start);
        } catch (error) {
          // The descriptors that are held for later files must not cost this one its turn.
          if (isOutOfDescriptors(error) && (await makeRoom())) continue;
          outcome = { error: toError(error) };
        }
        queue.check();
      }
      const result = present(task.item, outcome);
      if (result !== undefined) {
        if (task.outcome) queue.refill();
        yield result;
      }
      queue.dropFirst();
    }
    await queue.finish();
    onFinish?.();
  } finally {
    await queue.close();
  }
}
