// A worker's side of the pool.

import { workerData } from 'node:worker_threads';
import { unlessAborted } from '../../streams/signals.js';
import { claimThread } from '../../streams/turns.js';
import { isOutOfDescriptors } from '../descriptor-allowance.js';
import { packError } from './errors.js';
import { Fifo } from './fifo.js';
import type { Job, Order, Outcome, Success } from './job.js';
import { type Answer, type FromWorker, packGroup, type ToWorker, type WorkerData } from './messages.js';
import { runInOrder } from './run.js';

/** Waking the main thread costs it as much as a hundred small files, so quick groups are answered several at a time. */
const LEAST_MS_A_MESSAGE = 30;

/** A file that this thread is to do. */
interface Given extends Order {
  /** Set if it is one of a group. */
  terms: unknown;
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
      if (value) return { value };
      return new Promise((resolve) => {
        this.#deliver = resolve;
      });
    };
    return { next } as AsyncIterator<Given>;
  }
}

/** Settles once all that was written to the stream has reached the main thread. */
function flush(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write('', resolve));
}

/** Only the main thread can free the descriptors that other runs hold. */
function answerTo(error: unknown): Answer<never> {
  return isOutOfDescriptors(error) ? { kind: 'declined' } : { kind: 'error', error: packError(error) };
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
  port.on('message', (message: ToWorker) => {
    if (message.kind === 'files') {
      const { orders, terms } = message;
      for (const order of orders) files.add(Object.assign(order, { terms, isLast: !terms || order === orders.at(-1) }));
    } else if (message.kind === 'taken') untakenBytes -= message.bytes;
    else stopping.abort();
    wake();
  });
  send({ kind: 'ready' });

  let termsInForce: unknown;
  const perform: Job<Answer<Value>>['perform'] = (order, fetched, signal) => {
    const { terms } = order as Given;
    if (!fetched) return { value: { kind: 'declined' }, bytes: 0 };
    if (terms !== termsInForce) job.beginGroup?.(terms);
    termsInForce = terms;
    const start = performance.now();
    const toAnswer = ({ value, bytes, transfer }: Success<Value>): Success<Answer<Value>> => ({
      value: { kind: 'value', value, bytes, milliseconds: performance.now() - start },
      bytes,
      transfer,
    });
    const result = job.perform(order, fetched, signal);
    return 'then' in result ? unlessAborted(signal, () => result).then(toAnswer) : toAnswer(result);
  };
  let sentAt = -Infinity;
  let answers: Answer<Value>[] = [];
  const transfer = new Set<ArrayBuffer>();
  /** Gives the message for a file, or for a group once it is whole. */
  function present({ terms, isLast }: Given, outcome: Outcome<Answer<Value>>): FromWorker<Value> | undefined {
    answers.push(outcome.error ? answerTo(outcome.error) : outcome.value);
    if (!outcome.error && outcome.transfer) transfer.add(outcome.transfer);
    if (!isLast) return undefined;
    if (!terms) return answers[0];
    return files.isEmpty || performance.now() - sentAt > LEAST_MS_A_MESSAGE ? packGroup(answers) : undefined;
  }
  const messages = runInOrder(files, {
    job: { ...job, prepare: undefined, perform },
    orderOf: (given) => given,
    present,
    signal: stopping.signal,
  });

  try {
    for await (const message of messages) {
      try {
        // Sending copies a value at once, before the job can change it for the next file.
        send(message, [...transfer]);
        for (const answer of answers) if (answer.kind === 'value') untakenBytes += answer.bytes;
      } catch (error) {
        for (const _ of answers) send(answerTo(error));
      }
      sentAt = performance.now();
      answers = [];
      transfer.clear();
      while (untakenBytes > mostBytes && !stopping.signal.aborted) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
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
  workerData.port.postMessage({ kind: 'stopped' } satisfies FromWorker<Value>);
  process.exit();
}
