import { AsyncDriver } from '../streams/async-driver.js';
import type { Inbox, Steps } from '../streams/inbox.js';
import type { AsyncSource, SignalLike } from '../streams/types.js';
import { discard } from './whole.js';

/** The steps, and then what is left of the input, so that the source ends and closes as it would by itself. */
function* toTheEnd<Result>(inbox: Inbox, steps: Steps<Result>): Steps<Result> {
  const result = yield* steps;
  yield* discard(inbox, Infinity);
  return result;
}

/** Runs steps on a source that is ours to use up, and lets go of it whatever happens. */
export async function useUp<Result>(
  source: AsyncSource,
  signal: SignalLike | undefined,
  stepsFor: (inbox: Inbox) => Steps<Result>,
): Promise<Result> {
  const driver = new AsyncDriver(source, false, signal);
  try {
    return await driver.run(toTheEnd(driver.inbox, stepsFor(driver.inbox)));
  } finally {
    driver.release();
  }
}
