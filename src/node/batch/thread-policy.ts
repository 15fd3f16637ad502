// How many threads a run gets, and when.
import { availableParallelism } from 'node:os';
import type { Grouping } from './job.js';

export interface ThreadSettings {
  /** The path, within this package, of a module that calls `serve`. */
  worker: string;
  /** What that module makes its job from. */
  context: unknown;
  /** The user's own number. */
  asked: number | undefined;
  /** If none can start, the run fails. Otherwise it goes on without them. */
  isRequired: boolean;
  /** The work is known to be worth threads, so they start at once. */
  isLong: boolean;
  /** What it costs to send a file to a thread and its result back. Quicker files stay on the main thread. */
  sendingMs: number;
  grouping?: Grouping;
}

/** Threads take about this long to start, so there must be more work than that for each. */
const STARTING_MS = 100;
/** They are then slow until their code is compiled. A run that they would save less than this goes on without them. */
const LEAST_SAVED_MS = 600;
/** In a container, Node may report all the cores of its host. */
const MOST_BY_DEFAULT = 8;
/** A thread's heap and its results take about half of this. */
const MEMORY_A_THREAD = 0x8000000;
/** So many start before anything is known of the work. */
export const FIRST_THREADS = 2;

function defaultCount(): number {
  // It is 0 or undefined where there is no limit.
  const memory = process.constrainedMemory?.() || Infinity;
  return Math.min(availableParallelism(), MOST_BY_DEFAULT, Math.floor(memory / MEMORY_A_THREAD));
}

export class ThreadPolicy {
  /** How many threads the run may have now. */
  count = 0;
  readonly #isAsked: boolean;
  readonly #fileCount: number | undefined;
  readonly #sendingMs: number;
  #possible: number | undefined;
  #files = 0;
  #milliseconds = 0;

  constructor({ asked, isLong, sendingMs }: ThreadSettings, fileCount: number | undefined) {
    this.#fileCount = fileCount;
    this.count = asked ?? (isLong ? defaultCount() : 0);
    this.#isAsked = asked !== undefined;
    this.#sendingMs = asked === undefined && !isLong ? sendingMs : Infinity;
  }

  /** For a file that the main thread has done. */
  record(milliseconds: number): void {
    this.#files++;
    this.#milliseconds += milliseconds;
    if (this.#milliseconds <= Math.max(STARTING_MS, this.#files * this.#sendingMs)) return;
    // Of a run whose length is not known, as much is taken to be left as has been done.
    const filesLeft = this.#fileCount === undefined ? this.#files : this.#fileCount - this.#files;
    const leftMs = (this.#milliseconds / this.#files) * filesLeft;
    if (leftMs < LEAST_SAVED_MS) return;
    this.#possible ??= defaultCount();
    if (leftMs - leftMs / this.#possible > LEAST_SAVED_MS) this.count = this.#possible;
  }

  /** True if one more thread should join so many. `waitingMs` is the work that none has been given, once that is known. */
  wantsAnother(threads: number, waitingMs: number | undefined): boolean {
    return this.#isAsked || threads < FIRST_THREADS || (waitingMs ?? 0) > STARTING_MS * (threads + 1);
  }
}
