// What the main thread and a worker say to each other:
//
//   worker: 'ready' or 'fatal', once       main: 'files', any number of times
//   worker: 'answers', one for each file, in the order in which the files were sent
//   main: 'taken', as the caller uses up results. A worker waits while over `mostBytes` of its results are not taken
//   main: 'stop'                           worker: exits, once it has closed its files and printed all

import type { MessagePort } from 'node:worker_threads';
import type { PackedError } from './errors.js';
import type { FileRequest } from './job.js';

export interface WorkerData<Context> {
  context: Context;
  port: MessagePort;
  mostBytes: number;
}

export type ToWorker =
  /** With a `setup`, they are a group, and are answered together. */
  { kind: 'files'; requests: FileRequest[]; setup?: unknown } | { kind: 'taken'; bytes: number } | { kind: 'stop' };

export type FromWorker<Value> =
  | Answers<Value>
  | { kind: 'ready' }
  /** 'fatal': the job could not be prepared. 'late': something failed that no unanswered file is to blame for. */
  | { kind: 'fatal' | 'late'; error: PackedError };

/** A pipe or a device is declined, and left to the main thread: a worker cannot be stopped while it waits on one. */
export type Failure = PackedError | 'declined';

/** Cloning an object for each file would be much of the main thread's work, so the answers are lists. */
export interface Answers<Value> {
  kind: 'answers';
  /** One for each file. A file that has failed has its index in `failures`. */
  values: (Value | undefined)[];
  failures: Record<number, Failure>;
  /** These two are sums over the values. */
  bytes: number;
  milliseconds: number;
}

export function answersOf<Value>(...failures: Failure[]): Answers<Value> {
  return {
    kind: 'answers',
    values: failures.map(() => undefined),
    failures: { ...failures },
    bytes: 0,
    milliseconds: 0,
  };
}

export function listen<Message>(port: MessagePort, hear: (message: Message) => void): void {
  // Deno's `on` goes through each element of a typed array, which takes a fifth of a second for a megabyte.
  if ('Deno' in globalThis) Object.assign(port, { onmessage: ({ data }: { data: Message }) => hear(data) });
  else port.on('message', hear);
}
