// One run over a data set, in a process of its own. It reads the job from standard input, and prints its times.
import { on } from 'node:events';
import { json } from 'node:stream/consumers';
import { Worker } from 'node:worker_threads';
import { fillBatch } from './batch-worker.js';

const { way, entry, list, options } = await json(process.stdin);
const { decodeBatches } = await import(entry);
const { batchSize, resize } = options;

const batches = Array.from({ length: Math.ceil(list.length / batchSize) }, (_, at) =>
  list.slice(at * batchSize, (at + 1) * batchSize),
);

const WAYS = {
  async library() {
    for await (const _ of decodeBatches(list, options));
  },
  loop() {
    const reused = new Float32Array(batchSize * 3 * resize.width * resize.height);
    for (const batch of batches) fillBatch(reused, batch, options);
  },
  /** Two workers take the batches in turn, and each has one more waiting. */
  async workers() {
    const workers = [0, 1].map(() => new Worker(new URL('batch-worker.js', import.meta.url), { workerData: options }));
    const answers = workers.map((worker) => on(worker, 'message'));
    const give = (index) => index < batches.length && workers[index % 2].postMessage(batches[index]);
    [0, 1, 2, 3].forEach(give);
    for (const index of batches.keys()) {
      await answers[index % 2].next();
      give(index + 4);
    }
    await Promise.all(workers.map((worker) => worker.terminate()));
  },
};

const before = performance.eventLoopUtilization();
await WAYS[way]();
const { active, idle } = performance.eventLoopUtilization(before);
console.log(JSON.stringify({ busy: active, whole: active + idle }));
