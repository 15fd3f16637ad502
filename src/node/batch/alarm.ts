import type { SignalLike } from '../../streams/types.js';

/** Lets a loop sleep until something changes or the signal aborts. */
export class Alarm {
  readonly #signal: SignalLike | undefined;
  #wake: (() => void) | undefined;
  readonly ring = (): void => this.#wake?.();

  constructor(signal: SignalLike | undefined) {
    this.#signal = signal;
    signal?.addEventListener('abort', this.ring);
  }

  check(): void {
    if (this.#signal?.aborted) throw this.#signal.reason;
  }

  sleep(): Promise<void> {
    this.check();
    return new Promise((resolve) => (this.#wake = resolve));
  }

  close(): void {
    this.#signal?.removeEventListener('abort', this.ring);
  }
}
