// How many threads a run gets, and when.
import { availableParallelism } from 'node:os';

export interface ThreadSettings {
  /** The path, within this package, of a module that calls `serve`. */
  worker: string;
  /** What that module makes its job from. */
  context: unknown;
  /** The user's own number. So many start at once. */
  asked: number | undefined;
  /** If none can start, the run fails. Otherwise it goes on without them. */
  isRequired: boolean;
  /** The work is known to be worth threads, so they start at once. */
  isLong: boolean;
  /** What it costs to send a file to a thread and its result back. Quicker files stay on the main thread. */
  sendingMs: number;
}

/** Threads take about this long to start, so a run must first show that it is longer. */
const STARTING_MS = 100;

export class ThreadPolicy {
  /** How many threads the run may have now. */
  count = 0;
  readonly #sendingMs: number;
  #files = 0;
  #milliseconds = 0;

  constructor({ asked, isLong, sendingMs }: ThreadSettings) {
    this.count = asked ?? (isLong ? availableParallelism() : 0);
    this.#sendingMs = asked === undefined && !isLong ? sendingMs : Infinity;
  }

  /** For a file that the main thread has done. */
  record(milliseconds: number): void {
    this.#files++;
    this.#milliseconds += milliseconds;
    const pays = this.#milliseconds > Math.max(STARTING_MS, this.#files * this.#sendingMs);
    // One thread would only take the main thread's place.
    if (pays && this.count === 0 && availableParallelism() > 1) this.count = availableParallelism();
  }
}
