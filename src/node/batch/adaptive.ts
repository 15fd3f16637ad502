import type { SignalLike } from '../../streams/types.js';
import { runHere } from './here.js';
import type { Outcome, Work } from './job.js';
import { type Items, iteratorOf } from './supply.js';

/** Threads take about this long to start, so a run must first show that it is longer. */
const THREADS_AFTER_MS = 100;
/** Quicker items cost more to send than to do. */
const THREADS_FROM_MS_AN_ITEM = 1;

/** Does the work on this thread until it is plain that threads would pay, and then hands them the rest. */
export async function* runAdaptively<Item, Value>(
  items: Items<Item>,
  work: Work<Item, Value>,
  inThreads: (rest: Items<Item>) => AsyncGenerator<Outcome<Item, Value>, void>,
  signal?: SignalLike,
): AsyncGenerator<Outcome<Item, Value>, void> {
  const iterator = iteratorOf(items);
  let [count, spent, pays] = [0, 0, false];
  const untilThreadsPay = {
    next: () => (pays ? { done: true, value: undefined } : iterator.next()),
    return: () => iterator.return?.(),
  };
  const timed: Work<Item, Value> = async (item) => {
    const start = performance.now();
    try {
      return await work(item, signal);
    } finally {
      spent += performance.now() - start;
      count++;
      pays = spent > Math.max(THREADS_AFTER_MS, count * THREADS_FROM_MS_AN_ITEM);
    }
  };
  const iterableOf = (own: unknown): Items<Item> => ({ [Symbol.iterator]: () => own as Iterator<Item> });
  yield* runHere(iterableOf(untilThreadsPay), timed, (outcome) => outcome, signal);
  if (pays) yield* inThreads(iterableOf(iterator));
}
