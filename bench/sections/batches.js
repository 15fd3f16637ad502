import { on } from 'node:events';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { decodeBatches } from '../../dist/node/index.js';
import { PHOTOGRAPH } from '../../test/support/public-files.js';
import { createRandom } from '../../test/support/random.js';
import { fillBatch } from '../batch-worker.js';
import { writePhotographs, writeSigns } from '../data-sets.js';
import { measureRuns, median, mustMatch } from '../measure.js';
import { atMost, figure, printTable } from '../table.js';

const BATCH_SIZE = 64;

const batchesOf = (list) =>
  Array.from({ length: Math.ceil(list.length / BATCH_SIZE) }, (_, at) =>
    list.slice(at * BATCH_SIZE, (at + 1) * BATCH_SIZE),
  );

/** Two workers take the batches in turn, and each has one more waiting. */
async function handMadeWorkers(paths, options) {
  const workers = [0, 1].map(() => new Worker(new URL('../batch-worker.js', import.meta.url), { workerData: options }));
  const answers = workers.map((worker) => on(worker, 'message'));
  const batches = batchesOf(paths);
  const give = (index) => index < batches.length && workers[index % 2].postMessage(batches[index]);
  [0, 1, 2, 3].forEach(give);
  for (const index of batches.keys()) {
    await answers[index % 2].next();
    give(index + 4);
  }
  await Promise.all(workers.map((worker) => worker.terminate()));
}

function withRandomCrops(files) {
  const random = createRandom(1);
  return files.map(({ path, width: fileWidth, height: fileHeight }) => {
    const [width, height] = [fileWidth, fileHeight].map((side) => random.between(side >> 1, side));
    const crop = {
      left: random.between(0, fileWidth - width),
      top: random.between(0, fileHeight - height),
      width,
      height,
    };
    return { path, crop, mirror: random.chance(0.5) };
  });
}

async function race(files, side, earlier) {
  const options = {
    resize: { width: side, height: side, filter: 'bilinear' },
    normalize: { mean: [0.485, 0.456, 0.406], std: [0.229, 0.224, 0.225] },
    planar: true,
  };
  const paths = files.map(({ path }) => path);
  const items = withRandomCrops(files);
  const someBad = paths.map((path, index) => (index % 100 === 50 ? `${path}.missing` : path));
  const reused = new Float32Array(BATCH_SIZE * 3 * side * side);
  for await (const batch of decodeBatches(items.slice(0, BATCH_SIZE * 4), {
    ...options,
    batchSize: BATCH_SIZE,
    threads: 2,
  }))
    mustMatch('decodeBatches', batch.data, fillBatch(reused, batch.items, options));

  const busy = {};
  const watched = (name, job) => ({
    async [name]() {
      const before = performance.eventLoopUtilization();
      await job();
      busy[name] = [...(busy[name] ?? []), performance.eventLoopUtilization(before).active];
    },
  });
  const run = (name, list, more, call = decodeBatches) =>
    watched(name, async () => {
      for await (const _ of call(list, { ...options, batchSize: BATCH_SIZE, ...more }));
    });
  const times = await measureRuns(
    {
      ...run('none', paths, { threads: 0 }),
      ...run('byDefault', paths, {}),
      ...run('two', paths, { threads: 2 }),
      ...run('twoWithBad', someBad, { threads: 2 }),
      ...watched('handMade', () => handMadeWorkers(paths, options)),
      ...run('items', items, { threads: 0, reuse: true }),
      loop: () => batchesOf(items).map((batch) => fillBatch(reused, batch, options)),
      ...(earlier && {
        ...run('earlierNone', paths, { threads: 0 }, earlier),
        ...run('earlierDefault', paths, {}, earlier),
      }),
    },
    5,
  );
  return {
    'no threads, ms': figure(times.none),
    "the main thread's busy time with two threads, over that with none": atMost(
      median(busy.two) / median(busy.none),
      0.25,
    ),
    'the same where one file in 100 is bad': atMost(median(busy.twoWithBad) / median(busy.none)),
    'the same for hand-made workers': atMost(median(busy.handMade) / median(busy.none)),
    "the whole time with two threads, over hand-made workers'": atMost(times.two / times.handMade, 1.15),
    'by default, over no threads': atMost(times.byDefault / times.none, 1),
    'a crop and a mirror for each item, with `reuse`, over a blocking loop': atMost(times.items / times.loop, 1.15),
    ...(earlier && {
      'no threads, over the earlier build': atMost(times.none / times.earlierNone),
      'by default, over the earlier build': atMost(times.byDefault / times.earlierDefault),
    }),
  };
}

export default async function batches({ against }) {
  if (!existsSync(PHOTOGRAPH)) return console.log("\nBatches are not measured: that needs Debian's libjxl-testdata.");
  const earlier = against && (await import(pathToFileURL(resolve(against, 'dist/node/index.js')))).decodeBatches;
  const signs = await race(Array(10).fill(writeSigns()).flat(), 32, earlier);
  const photographs = await race(Array(6).fill(writePhotographs(320)).flat(), 224, earlier);
  printTable(
    'Batches of 64, as normalised planar floats',
    ['', '40,000 signs to 32×32', '1,920 photographs to 224×224'],
    Object.keys(signs).map((name) => [name, signs[name], photographs[name]]),
  );
}
