// How many threads a run gets, and when.
import { availableParallelism } from 'node:os';
import { isGranted } from '../permissions.js';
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
/** Busy threads slow each other down, so each does about this share of what one does alone. */
const SHARE_A_THREAD = 0.75;
/** What a file costs a thread beyond what it costs the main thread. For tiny files, that is most of the gain. */
const EXTRA_MS_A_FILE = 0.02;
/** The main thread gets faster while its code is compiled. Its pace counts once it gains less than this. */
const STEADY_GAIN = 1.15;
/** For the first so many files, a pace of up to so many milliseconds may be that of code which is not compiled yet. */
const COLD_FILES = 5000;
const MOST_COLD_MS = 0.4;
/** In a container, Node may report all the cores of its host. */
const MOST_BY_DEFAULT = 8;
/** A thread's heap and its results take about half of this. */
const MEMORY_A_THREAD = 0x8000000;
/** So many start before anything is known of the work. */
export const FIRST_THREADS = 2;

function defaultCount(): number {
  const limit = isGranted({ name: 'sys' }) ? process.constrainedMemory?.() : undefined;
  // It is 0 or undefined where there is none.
  const memory = limit || Infinity;
  return Math.min(availableParallelism(), MOST_BY_DEFAULT, Math.floor(memory / MEMORY_A_THREAD));
}

export class ThreadPolicy {
  /** How many threads the run may have now. */
  count = 0;
  /** Otherwise the main thread's pace decides on them. */
  readonly startsAtOnce: boolean;
  readonly #isAsked: boolean;
  readonly #fileCount: number | undefined;
  readonly #sendingMs: number;
  #filesDone = 0;
  /** The main thread's work is timed in stretches of `STARTING_MS`. */
  #stretch = { files: 0, milliseconds: 0 };
  /** The milliseconds for a file in the stretch before. */
  #lastPace = Infinity;

  constructor({ asked, isLong, sendingMs }: ThreadSettings, fileCount: number | undefined) {
    this.#fileCount = fileCount;
    this.count = asked ?? (isLong ? defaultCount() : 0);
    this.#isAsked = asked !== undefined;
    this.startsAtOnce = this.#isAsked || isLong;
    this.#sendingMs = this.startsAtOnce ? Infinity : sendingMs;
  }

  /** Notes the time of a file that the main thread has done. */
  record(milliseconds: number): void {
    const stretch = this.#stretch;
    this.#filesDone++;
    stretch.files++;
    stretch.milliseconds += milliseconds;
    if (stretch.milliseconds < STARTING_MS) return;
    const pace = stretch.milliseconds / stretch.files;
    const isSteady = this.#lastPace < pace * STEADY_GAIN;
    this.#lastPace = pace;
    this.#stretch = { files: 0, milliseconds: 0 };
    const mayBeCold = this.#filesDone < COLD_FILES && pace < MOST_COLD_MS;
    if (!isSteady || mayBeCold || pace <= this.#sendingMs) return;
    // Of a run whose length is not known, as much is taken to be left as has been done.
    const filesLeft = this.#fileCount === undefined ? this.#filesDone : this.#fileCount - this.#filesDone;
    const count = defaultCount();
    const threadedPace = (pace + EXTRA_MS_A_FILE) / (count * SHARE_A_THREAD);
    if ((pace - threadedPace) * filesLeft > LEAST_SAVED_MS) this.count = count;
  }

  /** True if one more thread should join so many. `waitingMs` is the work that none has been given, once that is known. */
  wantsAnother(threads: number, waitingMs: number | undefined): boolean {
    return this.#isAsked || threads < FIRST_THREADS || (waitingMs ?? 0) > STARTING_MS * (threads + 1);
  }
}
