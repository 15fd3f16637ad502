// What a run is given, and what its parts tell each other.
import type { SignalLike } from '../../streams/types.js';
import type { FetchedFile, FetchSettings } from './fetch.js';

/** What was made of one file. */
export interface Product<Value> {
  value: Value;
  /** About how much memory it holds, which bounds how far threads work ahead. */
  bytes: number;
  /** Moved to the main thread instead of copied. */
  transfer?: ArrayBuffer;
}

/**
 * Does one file. It must close the descriptor of a `file`. With no `file`, the path is a pipe or a device, which it must
 * open itself. The signal says that the result is no longer wanted.
 */
export type Work<Value> = (
  path: string,
  file: FetchedFile | undefined,
  signal?: SignalLike,
) => Product<Value> | Promise<Product<Value>>;

export interface Job<Value> extends FetchSettings {
  /** Called once a thread. If it throws, the whole run fails; if the work throws, only its file does. */
  prepare(): Work<Value> | Promise<Work<Value>>;
}

export type Outcome<Value> = { value: Value; error?: undefined } | { error: Error };

/** One file of a run. */
export interface Task<Value> {
  path: string;
  /** A helper is at work on it. */
  isAway: boolean;
  /** Set by a helper that has fetched the file. */
  file?: FetchedFile;
  /** Set by a helper that has done all of the work. */
  outcome?: Outcome<Value>;
}

/** Works ahead on a run's tasks. What it leaves undone, the run does when the task's turn comes. */
export interface Helper<Value> {
  /** How many tasks it wants beyond the one in hand. */
  readonly ahead: number;
  add(task: Task<Value>): void;
  /** The caller is done with this task, so its memory is free again. */
  release(task: Task<Value>): void;
  /** Stops, and settles once nothing is open. */
  close(): Promise<void>;
}
