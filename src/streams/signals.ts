import { kindOf } from '../arrays.js';
import { checkObject } from '../options.js';
import type { AbortOptions, SignalLike } from './types.js';

export function readSignal(options: AbortOptions = {}): SignalLike | undefined {
  const { signal } = checkObject('options', options);
  if (signal === undefined || typeof signal?.addEventListener === 'function') return signal;
  throw new TypeError(`signal must be an AbortSignal; got ${kindOf(signal)}`);
}

/** Settles as `action` does, unless the signal aborts first. */
export async function unlessAborted<Result>(
  signal: SignalLike | undefined,
  action: () => Result | PromiseLike<Result>,
): Promise<Result> {
  let onAbort = (): void => {};
  try {
    return await new Promise((resolve, reject) => {
      onAbort = () => reject(signal?.reason);
      if (signal?.aborted) throw signal.reason;
      signal?.addEventListener('abort', onAbort);
      Promise.resolve(action()).then(resolve, reject);
    });
  } finally {
    signal?.removeEventListener('abort', onAbort);
  }
}
