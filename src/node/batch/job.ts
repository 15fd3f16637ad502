// A job is what a run does to each file.

import type { SignalLike } from '../../streams/types.js';
import type { TransformSettings } from '../../transform/options.js';
import type { Fetched } from '../open-file.js';

/** All that a job, and so a thread, is told of an item. */
export interface FileRequest {
  /** With neither this nor `bytes`, the job finds the input itself. */
  path?: string;
  bytes?: Uint8Array;
  /** The item's own, which take the place of the run's. */
  options?: Partial<TransformSettings>;
}

export interface Job<Value> {
  /** The most files that may be open or waiting ahead of the one in hand. By default the storage's speed decides. */
  readAhead?: number;
  /** By default, a whole batch is read ahead of slow storage. */
  batchSize?: number;
  /** Only a part of a large file is needed, so it is opened ahead but not read. */
  needsPart?: boolean;

  /** Called once a thread, before its first file. If it throws, the whole run fails. */
  prepare?(): Promise<void>;
  /** Called in a worker, before it does the files of a group, with what the run's `Grouping` has made. */
  beginGroup?(setup: unknown): void;
  /**
   * Does one file, and must close what has been `fetched`. With nothing fetched, the path is a pipe or a device, which
   * it must open itself. If it throws, only this file fails. The signal says that the result is no longer wanted.
   */
  perform(request: FileRequest, fetched?: Fetched, signal?: SignalLike): Success<Value> | Promise<Success<Value>>;
}

export interface Success<Value> {
  value: Value;
  /** About how much memory it holds, which bounds how far threads work ahead. */
  bytes: number;
  /** Moved to the main thread instead of copied. */
  transfer?: ArrayBuffer;
  error?: undefined;
}

export type FileResult<Value> = Success<Value> | { error: Error };

/** What a thread is sent with a group of files. */
export interface GroupStart {
  /** For the job's `beginGroup`. */
  setup: unknown;
  /** Moved to the thread instead of copied. */
  transfer?: ArrayBuffer;
}

/** Has threads do their files in groups. `valuesBefore` is how many values threads should make before this group. */
export interface Grouping {
  /** The most tasks that a group may have. While it is 0, the main thread does the files. */
  readonly mostTasks: number;
  nextSize(valuesBefore: number): number;
  startOf(size: number, valuesBefore: number): GroupStart;
}
