// The worker that a user would write by hand: it fills a whole batch, and transfers it.
import { closeSync, openSync, readSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { transform } from '../dist/index.js';

const file = new Uint8Array(2 ** 20);

/** Reads and transforms each item into its place in `batch`. */
export function fillBatch(batch, items, options) {
  const length = 3 * options.resize.width * options.resize.height;
  for (const [index, { path, crop, mirror }] of items.entries()) {
    const fd = openSync(path, 'r');
    const bytes = file.subarray(0, readSync(fd, file));
    closeSync(fd);
    transform(bytes, { ...options, crop, mirror, into: batch.subarray(index * length) });
  }
  return batch;
}

parentPort?.on('message', (paths) => {
  const { width, height } = workerData.resize;
  const batch = new Float32Array(paths.length * 3 * width * height);
  const items = paths.map((path) => ({ path }));
  parentPort.postMessage(fillBatch(batch, items, workerData), [batch.buffer]);
});
