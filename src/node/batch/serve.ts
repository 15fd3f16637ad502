import Tinypool from 'tinypool';
import { packError } from './errors.js';
import type { Job, Reply, Work } from './job.js';

/** A batch ends early at either of these, so that results flow and a run of large files cannot pile up. */
const BATCH_BYTES = 0x400000;
const BATCH_MS = 50;

/** A worker's handler for batches of a job's items. */
export function serve<Context, Item, Value>(job: Job<Context, Item, Value>): (items: Item[]) => Promise<unknown> {
  let work: Work<Item, Value> | undefined;
  return async (items) => {
    const reply: Reply<Value> = { results: [], bytes: 0 };
    try {
      work ??= await job(Tinypool.workerData);
    } catch (error) {
      return { ...reply, fatal: packError(error) };
    }
    const transfers: ArrayBuffer[] = [];
    const deadline = performance.now() + BATCH_MS;
    for (const item of items) {
      try {
        const { value, bytes, transfer } = await work(item);
        reply.results.push({ value });
        reply.bytes += bytes;
        if (transfer) transfers.push(transfer);
      } catch (error) {
        reply.results.push({ error: packError(error) });
      }
      if (reply.bytes >= BATCH_BYTES || performance.now() > deadline) break;
    }
    return Tinypool.move({ [Tinypool.transferableSymbol]: transfers, [Tinypool.valueSymbol]: reply } as never);
  };
}
