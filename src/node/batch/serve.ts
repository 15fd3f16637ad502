import { type PathLike, statSync } from 'node:fs';
import { type MessagePort, workerData } from 'node:worker_threads';
import { packError } from './errors.js';
import type { Job, Reply, Work, WorkerMessage } from './job.js';

/** A batch ends early at either of these, so that results flow and a run of large files cannot pile up. */
const BATCH_BYTES = 0x400000;
const BATCH_MS = 50;

/** A worker cannot be stopped while it waits on a pipe or a device. */
function mayStall(path: PathLike): boolean {
  try {
    return !statSync(path).isFile();
  } catch {
    return false;
  }
}

async function answer<Item, Value>(
  items: Item[],
  work: Work<Item, Value>,
  pathOf: (item: Item) => PathLike,
): Promise<[Reply<Value>, ArrayBuffer[]]> {
  const reply: Reply<Value> = { results: [], bytes: 0 };
  const transfers: ArrayBuffer[] = [];
  const deadline = performance.now() + BATCH_MS;
  for (const item of items) {
    try {
      const product = mayStall(pathOf(item)) ? undefined : await work(item);
      reply.results.push(product ? { value: product.value } : 'declined');
      reply.bytes += product?.bytes ?? 0;
      if (product?.transfer) transfers.push(product.transfer);
    } catch (error) {
      reply.results.push({ error: packError(error) });
    }
    if (reply.bytes >= BATCH_BYTES || performance.now() > deadline) break;
  }
  return [reply, transfers];
}

/** Makes this worker answer a pool's batches of a job's items. */
export function serve<Context, Item, Value>(job: Job<Context, Item, Value>, pathOf: (item: Item) => PathLike): void {
  const { context, port } = workerData as { context: Context; port: MessagePort };
  const send = (message: WorkerMessage<Value>, transfers?: ArrayBuffer[]): void => port.postMessage(message, transfers);
  let work: Work<Item, Value> | undefined;
  port.on('message', async (items: Item[]) => {
    try {
      work ??= await job(context);
    } catch (error) {
      return send({ results: [], bytes: 0, fatal: packError(error) });
    }
    try {
      send(...(await answer(items, work, pathOf)));
    } catch (error) {
      send({ unsendable: packError(error) });
    }
  });
  send('ready');
}
