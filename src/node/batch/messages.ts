// What the main thread and a worker say to each other.
import type { MessagePort } from 'node:worker_threads';
import type { PackedError } from './errors.js';

export interface WorkerData<Context> {
  context: Context;
  port: MessagePort;
  /** The worker waits while the caller has still to take more than this of its results. */
  mostBytes: number;
}

export type Order = { kind: 'files'; paths: string[] } | { kind: 'taken'; bytes: number } | { kind: 'stop' };

/** Each file gets one of these, in the order in which the files were sent. */
export type Answer<Value> =
  | { kind: 'value'; value: Value; bytes: number; milliseconds: number }
  | { kind: 'error'; error: PackedError }
  /** A pipe or a device is left to the main thread, because a worker cannot be stopped while it waits on one. */
  | { kind: 'declined' };

export type Report<Value> =
  | Answer<Value>
  | { kind: 'ready' }
  /** The job could not be prepared. */
  | { kind: 'fatal'; error: PackedError }
  /** Something failed that no unanswered file is to blame for. */
  | { kind: 'late'; error: PackedError };
