// The one way to do a job on many files. A worker thread does its share of them in this way too.

import { beginCall, isTurnDue, takeTurn } from '../../streams/turns.js';
import { inHand, isOutOfDescriptors, makeRoom } from '../descriptor-share.js';
import { toError } from './errors.js';
import type { FileResult } from './job.js';
import { type Items, Queue, type QueueSettings } from './queue.js';

export interface RunSettings<Item, Value, Output> extends QueueSettings<Item, Value> {
  /** Makes what is yielded, if anything is. That saves small files the cost of a second generator. */
  present(item: Item, result: FileResult<Value>): Output | undefined;
  /** Called when a result after the last is asked for. */
  onFinish?(): void;
}

/** Does a job on each item's file, and gives the results in input order. A bad file costs only its own result. */
export async function* runInOrder<Item, Value, Output>(
  items: Items<Item>,
  settings: RunSettings<Item, Value, Output>,
): AsyncGenerator<Output, void> {
  const { job, present, onFinish, signal } = settings;
  const queue = new Queue(items, settings);
  const { readAhead, pool } = queue;
  let isPrepared = false;
  beginCall();
  try {
    for (;;) {
      if (isTurnDue()) await takeTurn();
      const task = queue.first();
      if (!task) {
        if (queue.isFinished) break;
        await queue.change();
        beginCall();
        continue;
      }

      const { state } = task;
      let result = state.name === 'answered' ? state.result : undefined;
      if (!result) {
        if (!isPrepared) await job.prepare?.();
        isPrepared = true;
        try {
          const fetched = readAhead.take(task);
          const start = pool ? performance.now() : 0;
          const work = job.perform(task.request, fetched, signal);
          result = 'then' in work ? await inHand(work) : work;
          pool?.record(performance.now() - start);
        } catch (error) {
          // The descriptors that are held for later files must not cost this one its turn.
          if (isOutOfDescriptors(error) && (await makeRoom())) continue;
          result = { error: toError(error) };
        }
        queue.check();
      }
      const output = present(task.item, result);
      if (output !== undefined) {
        if (state.name === 'answered') queue.refill();
        yield output;
      }
      queue.dropFirst();
    }
    await queue.finish();
    onFinish?.();
  } finally {
    await queue.close();
  }
}
