import { setImmediate } from 'node:timers/promises';
import type { SignalLike } from '../../streams/types.js';
import { Alarm } from './alarm.js';
import { toError } from './errors.js';
import type { Outcome, Work } from './job.js';
import { type Items, Supply } from './supply.js';

/** Work on the main thread lets the event loop turn this often. */
const TURN_EVERY_MS = 8;

/**
 * Does the work on this thread, an item at a time, with no read-ahead. `present` shapes what is yielded, which saves
 * small items the cost of a second generator.
 */
export async function* runHere<Item, Value, Result>(
  items: Items<Item>,
  work: Work<Item, Value>,
  present: (outcome: Outcome<Item, Value>) => Result,
  signal?: SignalLike,
): AsyncGenerator<Result, void> {
  const alarm = new Alarm(signal);
  const supply = new Supply(items, alarm.ring);
  try {
    for (let turnedAt = performance.now(); ; ) {
      if (performance.now() - turnedAt > TURN_EVERY_MS) {
        await setImmediate();
        turnedAt = performance.now();
      }
      alarm.check();
      supply.request(1);
      while (!supply.waiting.length && !supply.ended) await alarm.sleep();
      if (!supply.waiting.length) break;
      const item = supply.waiting.pop() as Item;
      let outcome: Outcome<Item, Value>;
      try {
        const product = work(item, signal);
        outcome = { item, value: ('then' in product ? await product : product).value };
      } catch (error) {
        outcome = { item, error: toError(error) };
      }
      alarm.check();
      yield present(outcome);
    }
    if (supply.failure) throw supply.failure.error;
  } finally {
    alarm.close();
    await supply.close();
  }
}
