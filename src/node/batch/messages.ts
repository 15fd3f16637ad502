// What the main thread and a worker say to each other.

import type { MessagePort } from 'node:worker_threads';
import type { PackedError } from './errors.js';
import type { Order } from './job.js';

export interface WorkerData<Context> {
  context: Context;
  port: MessagePort;
  /** The worker waits while the caller has still to take more than this of its results. */
  mostBytes: number;
}

export type ToWorker =
  /** With `terms`, they are a group. */
  { kind: 'files'; orders: Order[]; terms?: unknown } | { kind: 'taken'; bytes: number } | { kind: 'stop' };

/** Each file gets one of these, in the order in which the files were sent. */
export type Answer<Value> =
  | { kind: 'value'; value: Value; bytes: number; milliseconds: number }
  | { kind: 'error'; error: PackedError }
  /** A pipe or a device is left to the main thread, because a worker cannot be stopped while it waits on one. */
  | { kind: 'declined' };

/** The answers for a group. Cloning an object for each would be much of the main thread's work, so they are lists. */
export interface GroupAnswer<Value> {
  kind: 'group';
  /** Undefined for a file that has none. Its answer is the next of the `others`. */
  values: (Value | undefined)[];
  others: Answer<Value>[];
  /** These two are means over the values. */
  bytes: number;
  milliseconds: number;
}

export function packGroup<Value>(answers: Answer<Value>[]): GroupAnswer<Value> {
  const good = answers.filter((answer) => answer.kind === 'value');
  const meanOf = (key: 'bytes' | 'milliseconds'): number =>
    good.reduce((sum, answer) => sum + answer[key], 0) / good.length;
  return {
    kind: 'group',
    values: answers.map((answer) => (answer.kind === 'value' ? answer.value : undefined)),
    others: answers.filter(({ kind }) => kind !== 'value'),
    bytes: meanOf('bytes'),
    milliseconds: meanOf('milliseconds'),
  };
}

export function unpackGroup<Value>({ values, others, bytes, milliseconds }: GroupAnswer<Value>): Answer<Value>[] {
  let next = 0;
  return values.map((value) => (value === undefined ? others[next++] : { kind: 'value', value, bytes, milliseconds }));
}

export type FromWorker<Value> =
  | Answer<Value>
  | GroupAnswer<Value>
  | { kind: 'ready' }
  /** It has closed its files, and printed all. */
  | { kind: 'stopped' }
  /** The job could not be prepared. */
  | { kind: 'fatal'; error: PackedError }
  /** Something failed that no unanswered file is to blame for. */
  | { kind: 'late'; error: PackedError };
