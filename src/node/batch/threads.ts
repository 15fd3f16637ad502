import type { SignalLike } from '../../streams/types.js';
import { Alarm } from './alarm.js';
import { toError, unpackError } from './errors.js';
import type { Job, Outcome, Reply, Work } from './job.js';
import { Pool, type PoolSettings } from './pool.js';
import { type Items, Supply } from './supply.js';

const MAX_BATCH = 64;
/** Batches in flight hold about this much at most, though there is always room for one. */
const READ_AHEAD_BYTES = 0x8000000;

interface Batch<Item, Value> {
  items: Item[];
  started?: boolean;
  reply?: Reply<Value>;
  /** The worker died on a batch of one. */
  error?: Error;
}

/** Batches in input order. It learns their best size from how far workers get. */
class Line<Item, Value> {
  readonly batches: Batch<Item, Value>[] = [];
  #batchSize = 1;
  #batchBytes = READ_AHEAD_BYTES / 4;

  readonly #run: (items: Item[]) => Promise<Reply<Value>>;
  readonly #threads: number;
  readonly #onChange: () => void;

  constructor(run: (items: Item[]) => Promise<Reply<Value>>, threads: number, onChange: () => void) {
    this.#run = run;
    this.#threads = threads;
    this.#onChange = onChange;
  }

  /** Starts batches while there is room: first those that were sent back, then new ones. */
  advance(supply: Supply<Item>): void {
    const { batches } = this;
    const room = Math.max(1, Math.min(this.#threads * 2 + 1, Math.floor(READ_AHEAD_BYTES / this.#batchBytes)));
    let started = batches.filter((batch) => batch.started).length;
    for (let index = 0; started < room || !index; index++) {
      if (index === batches.length) {
        supply.request(this.#batchSize);
        if (!supply.waiting.length) return;
        batches.push({ items: supply.waiting.splice(0, this.#batchSize) });
      }
      if (batches[index].started) continue;
      this.#start(batches[index]);
      started++;
    }
    supply.request(this.#batchSize);
  }

  #start(batch: Batch<Item, Value>): void {
    batch.started = true;
    this.#run(batch.items)
      .then(
        (reply) => {
          const count = reply.results.length;
          const rest = batch.items.splice(count);
          if (count) this.#batchSize = rest.length ? count : Math.min(MAX_BATCH, Math.max(this.#batchSize, count * 2));
          this.#batchBytes = Math.max(reply.bytes, this.#batchBytes / 2);
          batch.reply = reply;
          this.#insertAfter(batch, rest, Math.max(1, count));
        },
        (error) => {
          // Nobody knows which item killed the worker, so each is tried again alone.
          if (batch.items.length === 1) batch.error = toError(error);
          else {
            this.#insertAfter(batch, batch.items.splice(1), 1);
            batch.started = false;
          }
        },
      )
      .finally(this.#onChange);
  }

  #insertAfter(batch: Batch<Item, Value>, items: Item[], size: number): void {
    const pieces: Batch<Item, Value>[] = [];
    while (items.length) pieces.push({ items: items.splice(0, size) });
    this.batches.splice(this.batches.indexOf(batch) + 1, 0, ...pieces);
  }
}

export interface ThreadedJob<Context, Item, Message, Value> extends PoolSettings {
  /** What the worker serves, for the items that it leaves to this thread. */
  job: Job<Context, Message, Value>;
  context: Context;
  /** Makes an item fit to send. */
  toMessage(item: Item): Message;
}

/** Does the work on a pool of threads, and gives the outcomes in input order. */
export async function* runInThreads<Context, Item, Message, Value>(
  items: Items<Item>,
  settings: ThreadedJob<Context, Item, Message, Value>,
  signal?: SignalLike,
): AsyncGenerator<Outcome<Item, Value>, void> {
  const pool = new Pool<Value>(settings);
  const alarm = new Alarm(signal);
  const supply = new Supply(items, alarm.ring);
  const line = new Line(async (batch: Item[]) => pool.run(batch.map(settings.toMessage)), settings.threads, alarm.ring);
  let ownWork: Work<Message, Value> | undefined;
  const doHere = async (item: Item): Promise<Outcome<Item, Value>> => {
    ownWork ??= await settings.job(settings.context);
    try {
      return { item, value: (await ownWork(settings.toMessage(item), signal)).value };
    } catch (error) {
      alarm.check();
      return { item, error: toError(error) };
    }
  };
  try {
    for (;;) {
      alarm.check();
      line.advance(supply);
      const [batch] = line.batches;
      if (!batch && supply.ended) break;
      if (!batch?.reply && !batch?.error) {
        await alarm.sleep();
        continue;
      }
      line.batches.shift();
      if (batch.reply?.fatal) throw unpackError(batch.reply.fatal);
      for (const [index, item] of batch.items.entries()) {
        const result = batch.reply?.results[index];
        alarm.check();
        if (!result) yield { item, error: batch.error as Error };
        else if (result === 'declined') yield await doHere(item);
        else yield 'error' in result ? { item, error: unpackError(result.error) } : { item, value: result.value };
      }
    }
    if (supply.failure) throw supply.failure.error;
  } finally {
    alarm.close();
    await Promise.all([pool.close(), supply.close()]);
  }
}
