// A worker's side of the pool.

import { workerData } from 'node:worker_threads';
import { Fifo } from '../../fifo.js';
import { unlessAborted } from '../../streams/signals.js';
import { claimThread } from '../../streams/turns.js';
import { isOutOfDescriptors } from '../descriptor-share.js';
import { packError } from './errors.js';
import type { FileRequest, FileResult, Job } from './job.js';
import {
  type Answers,
  answersOf,
  type Failure,
  type FromWorker,
  listen,
  type ToWorker,
  type WorkerData,
} from './messages.js';
import { runInOrder } from './run.js';

/** Waking the main thread costs it as much as a hundred small files, so quick groups are answered several at a time. */
const LEAST_MS_A_MESSAGE = 30;
/** Thrown for a file that only the main thread may open. */
const DECLINED = new Error('declined');

/** A file that this thread is to do. */
interface Given extends FileRequest {
  /** Set if it is one of a group. */
  setup: unknown;
  /** Its answer is not held back for those that follow. */
  isLast: boolean;
}

/** The files that have been given, without end. Those that are at hand cost no promise. */
class Inbox implements AsyncIterable<Given> {
  readonly #waiting = new Fifo<Given>();
  #deliver: ((next: IteratorResult<Given>) => void) | undefined;

  get isEmpty(): boolean {
    return this.#waiting.length === 0;
  }

  add(value: Given): void {
    if (this.#deliver) this.#deliver({ value });
    else this.#waiting.push(value);
    this.#deliver = undefined;
  }

  [Symbol.asyncIterator](): AsyncIterator<Given> {
    const next = (): IteratorResult<Given> | Promise<IteratorResult<Given>> => {
      const value = this.#waiting.shift();
      return value ? { value } : new Promise((resolve) => (this.#deliver = resolve));
    };
    return { next } as AsyncIterator<Given>;
  }
}

/** Settles once all that was written to the stream has reached the main thread. */
function flush(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write('', resolve));
}

/** Only the main thread can free the descriptors that other runs hold. */
function failureOf(error: unknown): Failure {
  return error === DECLINED || isOutOfDescriptors(error) ? 'declined' : packError(error);
}

/** Answers a pool's messages until it says stop. `jobFor` can tell the pool of an error that is no file's. */
export async function serve<Context, Value>(
  { context, port, mostBytes }: WorkerData<Context>,
  jobFor: (context: Context, reportLate: (error: Error) => void) => Job<Value>,
): Promise<void> {
  const send = (message: FromWorker<Value>, transfer?: ArrayBuffer[]): void => port.postMessage(message, transfer);
  const job = jobFor(context, (error) => send({ kind: 'late', error: packError(error) }));
  try {
    await job.prepare?.();
  } catch (error) {
    return send({ kind: 'fatal', error: packError(error) });
  }

  const files = new Inbox();
  const stopping = new AbortController();
  let untakenBytes = 0;
  let wake = (): void => {};
  listen(port, (message: ToWorker) => {
    if (message.kind === 'files') {
      const { requests, setup } = message;
      for (const file of requests)
        files.add(Object.assign(file, { setup, isLast: !setup || file === requests.at(-1) }));
    } else if (message.kind === 'taken') untakenBytes -= message.bytes;
    else stopping.abort();
    wake();
  });
  send({ kind: 'ready' });

  let setupInForce: unknown;
  let startedAt = 0;
  const perform: Job<Value>['perform'] = (request, fetched, signal) => {
    const { setup } = request as Given;
    if (!fetched) throw DECLINED;
    if (setup !== setupInForce) job.beginGroup?.(setup);
    setupInForce = setup;
    startedAt = performance.now();
    const result = job.perform(request, fetched, signal);
    return 'then' in result ? unlessAborted(signal, () => result) : result;
  };
  let sentAt = -Infinity;
  let answers = answersOf<Value>();
  const transfer = new Set<ArrayBuffer>();
  /** Adds a file's answer, and gives the answers so far if it is time to send them. */
  function present({ setup, isLast }: Given, result: FileResult<Value>): Answers<Value> | undefined {
    if (result.error) answers.failures[answers.values.length] = failureOf(result.error);
    else {
      answers.bytes += result.bytes;
      answers.milliseconds += performance.now() - startedAt;
      if (result.transfer) transfer.add(result.transfer);
    }
    answers.values.push(result.error ? undefined : result.value);
    if (!isLast) return undefined;
    return !setup || files.isEmpty || performance.now() - sentAt > LEAST_MS_A_MESSAGE ? answers : undefined;
  }
  const messages = runInOrder(files, {
    job: { ...job, prepare: undefined, perform },
    requestOf: (given) => given,
    present,
    signal: stopping.signal,
  });

  try {
    for await (const message of messages) {
      try {
        // Sending copies a value at once, before the job can change it for the next file.
        send(message, [...transfer]);
        untakenBytes += message.bytes;
      } catch (error) {
        send(answersOf(...message.values.map(() => failureOf(error))));
      }
      sentAt = performance.now();
      answers = answersOf();
      transfer.clear();
      while (untakenBytes > mostBytes && !stopping.signal.aborted) {
        await new Promise<void>((resolve) => (wake = resolve));
      }
    }
  } catch (error) {
    if (!stopping.signal.aborted) throw error;
  }
}

/** All that a worker's module does. Timers and sockets that a `map` has left open do not keep it running. */
export async function runWorker<Context, Value>(jobFor: Parameters<typeof serve<Context, Value>>[1]): Promise<void> {
  claimThread();
  await serve(workerData, jobFor);
  await Promise.all([flush(process.stdout), flush(process.stderr)]);
  process.exit();
}
