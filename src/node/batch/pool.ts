import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { packageFile } from '../locations.js';
import { packError, toError, unpackError } from './errors.js';
import type { Reply, WorkerMessage } from './job.js';

export interface PoolSettings {
  /** The path, within this package, of a module that calls `serve`. */
  worker: string;
  context: unknown;
  threads: number;
  /** Start every thread at once, instead of as work queues up. */
  isEager: boolean;
  /** Nobody asked for threads, so if none can start the main thread does the work. */
  isOptional?: boolean;
}

interface Task<Value> {
  items: unknown[];
  resolve(reply: Reply<Value>): void;
  reject(error: unknown): void;
}

interface Thread<Value> {
  worker: Worker;
  port: MessagePort;
  isReady: boolean;
  task?: Task<Value>;
}

/**
 * Worker threads that take one batch at a time. The pools on npm wait for ever where a thread cannot start, and cannot
 * start one under `--input-type`.
 */
export class Pool<Value> {
  readonly #settings: PoolSettings;
  readonly #threads = new Set<Thread<Value>>();
  readonly #queue: Task<Value>[] = [];
  /** Falls when a thread cannot start. */
  #limit: number;
  #failure: Error | undefined;

  constructor(settings: PoolSettings) {
    this.#settings = settings;
    this.#limit = settings.threads;
  }

  /** Rejects if the worker dies, or if its reply cannot be sent. If no thread can start, the reply is fatal. */
  run(items: unknown[]): Promise<Reply<Value>> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ items, resolve, reject });
      this.#dispatch();
    });
  }

  async close(): Promise<void> {
    const threads = [...this.#threads];
    this.#threads.clear();
    this.#queue.length = 0;
    await Promise.all(threads.map(({ worker }) => worker.terminate()));
  }

  #dispatch(): void {
    const [threads, queue] = [this.#threads, this.#queue];
    for (const thread of threads) while (thread.isReady && !thread.task && queue.length) this.#send(thread);
    const isShort = (): boolean => [...threads].filter(({ isReady }) => !isReady).length < queue.length;
    while (queue.length && threads.size < this.#limit && (this.#settings.isEager || isShort())) this.#start();
    if (!this.#limit) {
      const fatal = this.#settings.isOptional ? undefined : packError(this.#failure);
      for (const { items, resolve } of queue.splice(0))
        resolve({ results: items.map(() => 'declined'), bytes: 0, fatal });
    }
    // An iterator that was dropped must not keep the process alive.
    for (const { worker, task } of threads) worker[task || queue.length ? 'ref' : 'unref']();
  }

  #send(thread: Thread<Value>): void {
    const task = this.#queue.shift() as Task<Value>;
    try {
      thread.port.postMessage(task.items);
      thread.task = task;
    } catch (error) {
      task.reject(error);
    }
  }

  #start(): void {
    const { worker: path, context } = this.#settings;
    const { port1: port, port2 } = new MessageChannel();
    let worker: Worker;
    try {
      // From a file, Node refuses to start under --input-type; and it refuses V8's flags in an edited `execArgv`.
      const program = `import(${JSON.stringify(packageFile(path).href)})`;
      worker = new Worker(program, { eval: true, workerData: { context, port: port2 }, transferList: [port2] });
    } catch (error) {
      port.close();
      this.#giveUpOne(toError(error));
      return;
    }
    const thread: Thread<Value> = { worker, port, isReady: false };
    this.#threads.add(thread);
    port.on('message', (message) => this.#hear(thread, message));
    port.on('messageerror', (error) => this.#hear(thread, { unsendable: packError(error) }));
    port.unref();
    worker.on('error', (error) => this.#bury(thread, toError(error)));
    worker.on('exit', (code) => this.#bury(thread, new Error(`The worker exited with code ${code}`)));
  }

  #hear(thread: Thread<Value>, message: WorkerMessage<Value>): void {
    const { task } = thread;
    thread.isReady = true;
    thread.task = undefined;
    if (message !== 'ready') {
      if ('unsendable' in message) task?.reject(unpackError(message.unsendable));
      else task?.resolve(message);
    }
    this.#dispatch();
  }

  #bury(thread: Thread<Value>, error: Error): void {
    thread.port.close();
    if (!this.#threads.delete(thread)) return;
    if (thread.isReady) thread.task?.reject(error);
    else this.#giveUpOne(error);
    this.#dispatch();
  }

  #giveUpOne(error: Error): void {
    const message = `No worker thread can start (${error.message}); threads: 0 works without any`;
    this.#failure ??= Object.assign(new Error(message), { code: (error as NodeJS.ErrnoException).code });
    this.#limit--;
  }
}
