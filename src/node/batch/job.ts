// A job is what a run does to each file, and a task is one of those files.

import type { PathLike } from 'node:fs';
import type { SignalLike } from '../../streams/types.js';
import type { Region } from '../../transform/public-types.js';
import type { Fetched } from '../open-file.js';

/** All that a job is told of one file. It can cross threads. It has either a path or the file's bytes. */
export interface Order {
  path?: string;
  bytes?: Uint8Array;
  /** These take the place of the run's. */
  crop?: Region;
  mirror?: boolean;
}

export interface PathOrder extends Order {
  path: string;
}

export interface Job<Value> {
  /** The most files that may be open or waiting ahead of the one in hand. By default the storage's speed decides. */
  readAhead?: number;
  /** How many that is at least, by default, where storage is slow. */
  batchSize?: number;
  /** Only a part of a large file is needed, so it is opened ahead but not read. */
  needsPart?: boolean;
  /** What `node:fs` must be given for a path, or undefined if it names no file. By default it is the path itself. */
  locate?(path: string): PathLike | undefined;
  /** Called once a thread, before its first file. If it throws, the whole run fails. */
  prepare?(): Promise<void>;
  /** Called in a worker, before it does the files of a group. `terms` are what the run's `Grouping` has made. */
  beginGroup?(terms: unknown): void;
  /**
   * Does one file, and must close what has been `fetched`. With nothing fetched, the path is a pipe or a device, which
   * it must open itself. If it throws, only this file fails. The signal says that the result is no longer wanted.
   */
  perform(order: Order, fetched: Fetched | undefined, signal?: SignalLike): Success<Value> | Promise<Success<Value>>;
}

export interface Success<Value> {
  value: Value;
  /** About how much memory it holds, which bounds how far threads work ahead. */
  bytes: number;
  /** Moved to the main thread instead of copied. */
  transfer?: ArrayBuffer;
  error?: undefined;
}

export type Outcome<Value> = Success<Value> | { error: Error };

export interface Task<Value> {
  order: Order;
  /** How many bytes its order has brought with it. */
  heldBytes: number;
  /** It is being read ahead, or is with a thread. What those leave undone, the run does when the task's turn comes. */
  isAway: boolean;
  /** Set once it has been read ahead: all of its bytes, or else its open descriptor. */
  fetched?: Uint8Array | number;
  /** Set once a thread has done it. */
  outcome?: Outcome<Value>;
  /** The one that has made its value, and must hear when the caller is done with it. */
  thread?: { release(bytes: number): void };
}

export interface GroupTerms {
  /** For the job's `beginGroup`. */
  terms: unknown;
  /** Moved to the thread instead of copied. */
  transfer?: ArrayBuffer;
}

/** Has threads do their files in groups, and answer for each group at once. */
export interface Grouping {
  /** The most tasks that a group may have. While it is 0, the main thread does the files. */
  readonly mostTasks: number;
  /** How many the next group should have, if threads have so far been given this many that have not failed. */
  nextSize(goodTasks: number): number;
  termsFor(size: number, goodTasks: number): GroupTerms;
}
