import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { packageFile } from '../locations.js';
import { packError, toError } from './errors.js';
import type { Order, Report, WorkerData } from './messages.js';

/** A worker that is in the middle of a file has so long to stop by itself. */
const BUSY_PATIENCE_MS = 1000;
/** One that is still importing has longer: on Node 20, ending it then leaks the files that it has open. */
const STARTING_PATIENCE_MS = 10000;

export interface ThreadListener<Value> {
  onReport(report: Report<Value>): void;
  /** Called once, after the last report. */
  onExit(error: Error): void;
}

/** One worker thread, from its start to its end. */
export class Thread<Value> {
  /** It has prepared its job. */
  isReady = false;
  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #exited: Promise<void>;

  /** `file` is the path, within this package, of a module that calls `serve`. */
  constructor(file: string, data: Omit<WorkerData<unknown>, 'port'>, listener: ThreadListener<Value>) {
    // From a file, Node refuses to start under --input-type; and it refuses V8's flags in an edited `execArgv`.
    const program = `import(${JSON.stringify(packageFile(file).href)})`;
    const { port1: port, port2 } = new MessageChannel();
    const worker = new Worker(program, { eval: true, workerData: { ...data, port: port2 }, transferList: [port2] });
    this.#worker = worker;
    this.#port = port;

    const hear = (report: Report<Value>): void => {
      if (report.kind === 'ready') this.isReady = true;
      listener.onReport(report);
    };
    port.on('message', hear);
    port.on('messageerror', (error) => hear({ kind: 'error', error: packError(error) }));
    port.unref();

    let cause: Error | undefined;
    worker.on('error', (error) => {
      cause ??= toError(error);
    });
    this.#exited = new Promise((resolve) => {
      worker.on('exit', (code) => {
        // What it said last may still be on its way.
        for (let last = receiveMessageOnPort(port); last; last = receiveMessageOnPort(port)) hear(last.message);
        port.close();
        listener.onExit(cause ?? new Error(`The worker exited with code ${code}`));
        resolve();
      });
    });
  }

  send(order: Order): void {
    this.#port.postMessage(order);
  }

  keepProcessAlive(keeps: boolean): void {
    if (keeps) this.#worker.ref();
    else this.#worker.unref();
  }

  /** Asks it to end, so that it closes its files and prints what is left. Force is the last resort. */
  async stop(isBusy: boolean): Promise<void> {
    this.keepProcessAlive(true);
    this.send({ kind: 'stop' });
    const patience = this.isReady ? BUSY_PATIENCE_MS : STARTING_PATIENCE_MS;
    const timer = isBusy || !this.isReady ? setTimeout(() => this.#worker.terminate(), patience) : undefined;
    await this.#exited;
    clearTimeout(timer);
  }
}
