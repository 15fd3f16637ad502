import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate } from 'node:timers/promises';
import { toError } from './errors.js';
import type { Job, Success } from './job.js';

interface Call {
  /** Missing for bytes. */
  path: string | undefined;
  /** Missing once the file's result has been given. */
  fail?: (error: unknown) => void;
}

/**
 * For a worker that runs the caller's code. An uncaught exception or unhandled rejection would end the thread while it is
 * at some later file. With this it fails the file whose work began it, or is reported as late if that file is done.
 */
export function catchingStrayErrors<Value>(job: Job<Value>, reportLate: (error: Error) => void): Job<Value> {
  const calls = new AsyncLocalStorage<Call>();
  let latest: Call | undefined;
  process.on('uncaughtException', (thrown) => {
    // Deno forgets whose timer has thrown. The file in hand may be waiting for that timer, so it takes the blame.
    const call = calls.getStore() ?? ('Deno' in globalThis ? latest : undefined);
    if (call?.fail) return call.fail(thrown);
    const { message, stack, code } = toError(thrown);
    const when = call ? `after it had returned for ${call.path ?? 'some bytes'}` : 'outside any call';
    const error = new Error(`map left an error unhandled ${when}: ${message}`);
    reportLate(Object.assign(error, { code, path: call?.path, stack: `${error.stack}\nCaused by: ${stack}` }));
  });

  return {
    ...job,
    perform(request, fetched, signal) {
      const call: Call = { path: request.path };
      latest = call;
      const performAndWait = async (): Promise<Success<Value>> => {
        const success = await calls.run(call, () => job.perform(request, fetched, signal));
        // Node tells of an unhandled rejection before the event loop's next turn.
        await setImmediate();
        return success;
      };
      return new Promise<Success<Value>>((resolve, reject) => {
        call.fail = reject;
        performAndWait().then(resolve, reject);
      }).finally(() => {
        call.fail = undefined;
      });
    },
  };
}
