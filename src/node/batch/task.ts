// A task is one file of a run. It has one state at a time, and only that state's owner moves it on.
//
//   state        owner       next state           an item's bytes are
//   borrowing    the loop    dropped              the caller's, so the source is not asked for another item
//   waiting      the loop    dropped              the task's own copy
//   waiting      the queue   fetching, with pool  the task's own copy
//   fetching     ReadAhead   fetched, waiting     (it has a path)
//   fetched      the loop    waiting              (it has a path)
//   with pool    Pool        answered, waiting    the task's own copy. A thread gets a clone, or in a group the copy itself
//   answered     the loop    dropped              gone
//
// The queue gives a task its first state, and at once offers a waiting one to the read-ahead or the pool.
// The loop does the work of any task that reaches the front unanswered.

import type { FileRequest, FileResult } from './job.js';

export type TaskState<Value> =
  | { name: 'borrowing' | 'waiting' | 'fetching' | 'with pool' | 'dropped' }
  /** All of the file's bytes, or else its open descriptor. */
  | { name: 'fetched'; file: Uint8Array | number }
  /** The thread that has made a value must hear when the caller is done with it. */
  | { name: 'answered'; result: FileResult<Value>; thread?: { release(bytes: number): void } };

export interface Task<Value> {
  request: FileRequest;
  /** An item's bytes, counted once for each copy of them. */
  heldBytes: number;
  state: TaskState<Value>;
}
