import type Tinypool from 'tinypool';
import type { Reply } from './job.js';

export interface PoolSettings {
  /** A module whose default export came from `serve`. */
  worker: URL;
  context: unknown;
  threads: number;
  /** Start every thread at once, instead of as work queues up. */
  isEager: boolean;
  /** Makes an item fit to send. */
  toMessage?: (item: unknown) => unknown;
}

export interface Pool<Item, Value> {
  /** Rejects if the worker dies, or if its reply cannot be sent. */
  run(items: Item[]): Promise<Reply<Value>>;
  close(): Promise<void>;
}

/** Node refuses to start a worker from a file under these, though the main program may have them. */
function workerFlags(): string[] | undefined {
  const flags = process.execArgv;
  const at = flags.findIndex((flag) => flag.startsWith('--input-type'));
  return at < 0 ? undefined : flags.toSpliced(at, flags[at].includes('=') ? 1 : 2);
}

export async function openPool<Item, Value>(settings: PoolSettings): Promise<Pool<Item, Value>> {
  const { default: Threads } = await import('tinypool');
  const pool: Tinypool = new Threads({
    filename: settings.worker.href,
    workerData: settings.context,
    minThreads: settings.isEager ? settings.threads : 1,
    maxThreads: settings.threads,
    idleTimeout: 10_000,
    execArgv: workerFlags(),
    // Waiting in Atomics would freeze the timers and I/O of a `map` between batches.
    useAtomics: false,
  });

  // tinypool does not notice a thread that calls process.exit, and would wait for its task for ever.
  const watched = new WeakSet<object>();
  const watchThreads = (): void => {
    for (const thread of pool.threads) {
      if (watched.has(thread)) continue;
      watched.add(thread);
      thread.on('exit', (code: number) => {
        if (pool.threads.includes(thread)) thread.emit('error', new Error(`The worker exited with code ${code}`));
      });
    }
  };
  // A thread that dies while idle has cost no file, and is replaced.
  pool.on('error', watchThreads);

  return {
    async run(items) {
      const reply = pool.run(settings.toMessage ? items.map(settings.toMessage) : items).finally(watchThreads);
      watchThreads();
      return reply;
    },
    close: () => pool.destroy(),
  };
}
