// A job is what a run does to each file, and a task is one of those files.

import type { PathLike } from 'node:fs';
import type { SignalLike } from '../../streams/types.js';
import type { Fetched } from '../open-file.js';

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
  /**
   * Does one file, and must close what has been `fetched`. With nothing fetched, the path is a pipe or a device, which
   * it must open itself. If it throws, only this file fails. The signal says that the result is no longer wanted.
   */
  perform(path: string, fetched: Fetched | undefined, signal?: SignalLike): Success<Value> | Promise<Success<Value>>;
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
  path: string;
  /** It is being read ahead, or is with a thread. What those leave undone, the run does when the task's turn comes. */
  isAway: boolean;
  /** Set once it has been read ahead: all of its bytes, or else its open descriptor. */
  fetched?: Uint8Array | number;
  /** Set once a thread has done it. */
  outcome?: Outcome<Value>;
}
