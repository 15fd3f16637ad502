// A worker's side of the pool.

import { PassThrough } from 'node:stream';
import { workerData } from 'node:worker_threads';
import { unlessAborted } from '../../streams/signals.js';
import { claimThread } from '../../streams/turns.js';
import { isOutOfDescriptors } from '../descriptor-allowance.js';
import { packError } from './errors.js';
import type { Job, Order, Success } from './job.js';
import { type Answer, type FromWorker, packGroup, type ToWorker, type WorkerData } from './messages.js';
import { runInOrder } from './run.js';

/** A file that this thread is to do. */
interface Given extends Order {
  /** Set if it is one of a group. */
  terms: unknown;
  /** Its answer is not held back for those that follow. */
  isLast: boolean;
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

  const files = new PassThrough({ objectMode: true });
  const stopping = new AbortController();
  let untakenBytes = 0;
  let wake = (): void => {};
  port.on('message', (message: ToWorker) => {
    if (message.kind === 'files') {
      const { orders, terms } = message;
      for (const order of orders)
        files.write(Object.assign(order, { terms, isLast: !terms || order === orders.at(-1) }));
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
  const results = runInOrder(files, {
    job: { ...job, prepare: undefined, perform },
    orderOf: (given: Given) => given,
    present: ({ terms, isLast }, outcome) => ({ terms, isLast, outcome }),
    signal: stopping.signal,
  });

  const answers: Answer<Value>[] = [];
  const transfer = new Set<ArrayBuffer>();
  try {
    for await (const { terms, isLast, outcome } of results) {
      answers.push(outcome.error ? answerTo(outcome.error) : outcome.value);
      if (!outcome.error && outcome.transfer) transfer.add(outcome.transfer);
      if (!outcome.error) untakenBytes += outcome.bytes;
      if (!isLast) continue;
      try {
        // Sending copies a value at once, before the job can change it for the next file.
        send(terms ? packGroup(answers) : answers[0], [...transfer]);
      } catch (error) {
        for (const answer of answers) {
          if (answer.kind === 'value') untakenBytes -= answer.bytes;
          send(answerTo(error));
        }
      }
      answers.length = 0;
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
