// A worker's side of the pool.

import { PassThrough } from 'node:stream';
import { workerData } from 'node:worker_threads';
import { unlessAborted } from '../../streams/signals.js';
import { packError } from './errors.js';
import type { Job, Product, Work } from './job.js';
import type { Order, Report, WorkerData } from './messages.js';
import { runInOrder } from './run.js';

/** Settles once all that was written to the stream has reached the main thread. */
function flush(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write('', resolve));
}

/** Answers a pool's orders until it says stop. `jobFor` can tell the pool of an error that is no file's. */
export async function serve<Context, Value>(
  { context, port, mostBytes }: WorkerData<Context>,
  jobFor: (context: Context, reportLate: (error: Error) => void) => Job<Value>,
): Promise<void> {
  const send = (report: Report<Value>, transfer?: ArrayBuffer): void =>
    port.postMessage(report, transfer && [transfer]);
  const job = jobFor(context, (error) => send({ kind: 'late', error: packError(error) }));
  let work: Work<Value>;
  try {
    work = await job.prepare();
  } catch (error) {
    return send({ kind: 'fatal', error: packError(error) });
  }

  const paths = new PassThrough({ objectMode: true });
  const stopping = new AbortController();
  let untakenBytes = 0;
  let wake = (): void => {};
  port.on('message', (order: Order) => {
    if (order.kind === 'files') for (const path of order.paths) paths.write(path);
    else if (order.kind === 'taken') untakenBytes -= order.bytes;
    else stopping.abort();
    wake();
  });
  send({ kind: 'ready' });

  /** It gives no product for a file that it declines. */
  const workUnlessPipe: Work<(Product<Value> & { milliseconds: number }) | undefined> = async (path, file, signal) => {
    if (!file) return { value: undefined, bytes: 0 };
    const start = performance.now();
    const product = await unlessAborted(signal, () => work(path, file, signal));
    return { value: { ...product, milliseconds: performance.now() - start }, bytes: product.bytes };
  };
  const outcomes = runInOrder(paths, {
    job: { ...job, prepare: () => workUnlessPipe },
    pathOf: (path: string) => path,
    present: (_, outcome) => outcome,
    signal: stopping.signal,
  });

  try {
    for await (const outcome of outcomes) {
      try {
        if (outcome.error) throw outcome.error;
        if (!outcome.value) send({ kind: 'declined' });
        else {
          // Sending copies the value at once, before the work can change it for the next file.
          const { value, bytes, milliseconds, transfer } = outcome.value;
          send({ kind: 'value', value, bytes, milliseconds }, transfer);
          untakenBytes += bytes;
        }
      } catch (error) {
        send({ kind: 'error', error: packError(error) });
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
  process.exit();
}
