import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { packageFile } from '../locations.js';
import { isGranted } from '../permissions.js';
import { packError, toError } from './errors.js';
import type { GroupStart } from './job.js';
import { answersOf, type FromWorker, listen, type ToWorker, type WorkerData } from './messages.js';
import type { Task } from './task.js';

/** Each message is dear, so a thread hears that its results were taken only this often within its bound. */
const TAKEN_STEPS = 4;
/** A worker that is in the middle of a file has so long to stop by itself. */
const BUSY_PATIENCE_MS = 1000;
/** One that is still importing has longer: on Node 20, ending it then leaks the files that it has open. */
const STARTING_PATIENCE_MS = 10000;

export interface ThreadListener<Value> {
  onMessage(message: FromWorker<Value>): void;
  /** Called once, after the last message. */
  onExit(error: Error): void;
}

/** One worker thread, from its start to its end. */
export class Thread<Value> {
  /** It has prepared its job. */
  isReady = false;
  /** The tasks that it has not answered yet, in order. */
  readonly tasks: Task<Value>[] = [];
  /** The bytes of results that the caller has taken since the thread was last told. */
  #takenBytes = 0;
  readonly #takenStep: number;
  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #exited: Promise<void>;

  /** `file` is the path, within this package, of a module that calls `serve`. */
  constructor(file: string, data: Omit<WorkerData<unknown>, 'port'>, listener: ThreadListener<Value>) {
    // From a file, Node refuses to start under --input-type; and it refuses V8's flags in an edited `execArgv`.
    const program = `import(${JSON.stringify(packageFile(file).href)})`;
    const { port1: port, port2 } = new MessageChannel();
    // By default, a worker gets a copy of the environment.
    const env = isGranted({ name: 'env' }) ? undefined : {};
    const workerData = { ...data, port: port2 };
    const worker = new Worker(program, { eval: true, env, workerData, transferList: [port2] });
    this.#worker = worker;
    this.#port = port;
    this.#takenStep = data.mostBytes / TAKEN_STEPS;

    const hear = (message: FromWorker<Value>): void => {
      if (message.kind === 'ready') this.isReady = true;
      listener.onMessage(message);
    };
    listen(port, hear);
    port.on('messageerror', (error) => hear(answersOf(packError(error))));
    port.unref();

    let cause: Error | undefined;
    worker.on('error', (error) => {
      cause ??= toError(error);
    });
    this.#exited = new Promise((resolve) => {
      worker.on('exit', (code) => {
        // What it said before its end may still be on its way.
        for (let last = receiveMessageOnPort(port); last; last = receiveMessageOnPort(port)) hear(last.message);
        port.close();
        listener.onExit(cause ?? new Error(`The worker exited with code ${code}`));
        resolve();
      });
    });
  }

  /** With `group`, they are answered together. */
  give(tasks: Task<Value>[], group?: GroupStart): void {
    if (tasks.length === 0) return;
    this.tasks.push(...tasks);
    const requests = tasks.map(({ request }) => request);
    // A group runs none of the caller's code, which might end the thread, so no copy is kept for a second try.
    const moved = group ? [group.transfer, ...requests.map(({ bytes }) => bytes?.buffer as ArrayBuffer)] : [];
    this.#send({ kind: 'files', requests, setup: group?.setup }, moved.filter(Boolean) as ArrayBuffer[]);
  }

  /** The caller has taken a result of this size. */
  release(bytes: number): void {
    this.#takenBytes += bytes;
    if (this.#takenBytes < this.#takenStep) return;
    this.#send({ kind: 'taken', bytes: this.#takenBytes });
    this.#takenBytes = 0;
  }

  keepProcessAlive(keeps: boolean): void {
    if (keeps) this.#worker.ref();
    else this.#worker.unref();
  }

  /** Asks it to end, so that it closes its files and prints what is left. Force is the last resort. */
  async stop(): Promise<void> {
    this.keepProcessAlive(true);
    this.#send({ kind: 'stop' });
    const patience = this.isReady ? BUSY_PATIENCE_MS : STARTING_PATIENCE_MS;
    const timer =
      this.tasks.length > 0 || !this.isReady ? setTimeout(() => this.#worker.terminate(), patience) : undefined;
    await this.#exited;
    clearTimeout(timer);
  }

  #send(message: ToWorker, transfer?: ArrayBuffer[]): void {
    this.#port.postMessage(message, transfer);
  }
}
