// A worker's side of the pool.

import { PassThrough } from 'node:stream';
import { workerData } from 'node:worker_threads';
import { unlessAborted } from '../../streams/signals.js';
import { isOutOfDescriptors } from '../descriptor-allowance.js';
import { packError } from './errors.js';
import type { Job } from './job.js';
import { runInOrder } from './run.js';
import type { Answer, FromWorker, ToWorker, WorkerData } from './thread.js';

/** Settles once all that was written to the stream has reached the main thread. */
function flush(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write('', resolve));
}

/** Answers a pool's messages until it says stop. `jobFor` can tell the pool of an error that is no file's. */
export async function serve<Context, Value>(
  { context, port, mostBytes }: WorkerData<Context>,
  jobFor: (context: Context, reportLate: (error: Error) => void) => Job<Value>,
): Promise<void> {
  const send = (message: FromWorker<Value>, transfer?: ArrayBuffer): void =>
    port.postMessage(message, transfer && [transfer]);
  const job = jobFor(context, (error) => send({ kind: 'late', error: packError(error) }));
  try {
    await job.prepare?.();
  } catch (error) {
    return send({ kind: 'fatal', error: packError(error) });
  }

  const paths = new PassThrough({ objectMode: true });
  const stopping = new AbortController();
  let untakenBytes = 0;
  let wake = (): void => {};
  port.on('message', (message: ToWorker) => {
    if (message.kind === 'files') for (const path of message.paths) paths.write(path);
    else if (message.kind === 'taken') untakenBytes -= message.bytes;
    else stopping.abort();
    wake();
  });
  send({ kind: 'ready' });

  const answer: Job<Answer<Value>>['perform'] = async (path, fetched, signal) => {
    if (!fetched) return { value: { kind: 'declined' }, bytes: 0 };
    const start = performance.now();
    const { value, bytes, transfer } = await unlessAborted(signal, () => job.perform(path, fetched, signal));
    return { value: { kind: 'value', value, bytes, milliseconds: performance.now() - start }, bytes, transfer };
  };
  const outcomes = runInOrder(paths, {
    job: { ...job, prepare: undefined, perform: answer },
    pathOf: (path: string) => path,
    present: (_, outcome) => outcome,
    signal: stopping.signal,
  });

  try {
    for await (const outcome of outcomes) {
      try {
        if (outcome.error) throw outcome.error;
        // Sending copies the value at once, before the job can change it for the next file.
        send(outcome.value, outcome.transfer);
        untakenBytes += outcome.bytes;
      } catch (error) {
        // Only the main thread can free the descriptors that other runs hold.
        send(isOutOfDescriptors(error) ? { kind: 'declined' } : { kind: 'error', error: packError(error) });
      }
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
  await serve(workerData, jobFor);
  await Promise.all([flush(process.stdout), flush(process.stderr)]);
  workerData.port.postMessage({ kind: 'stopped' } satisfies FromWorker<Value>);
  process.exit();
}
