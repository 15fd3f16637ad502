import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { decodeBatches } from '../../dist/node/index.js';
import { PHOTOGRAPH } from '../../test/support/public-files.js';
import { createRandom } from '../../test/support/random.js';
import { fillBatch } from '../batch-worker.js';
import { writePhotographs, writeSigns } from '../data-sets.js';
import { median, mustMatch } from '../measure.js';
import { atMost, figure, printTable } from '../table.js';

const BATCH_SIZE = 64;
const ROUNDS = 7;
const OWN_ENTRY = new URL('../../dist/node/index.js', import.meta.url);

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

/** Batches set off full collections, which take as long as the heap is large. So no run inherits another's heap. */
function runAlone(job) {
  const program = fileURLToPath(new URL('../batch-run.js', import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [program], { input: JSON.stringify(job) }));
}

async function race(files, side, earlierEntry) {
  const options = {
    resize: { width: side, height: side, filter: 'bilinear' },
    normalize: { mean: [0.485, 0.456, 0.406], std: [0.229, 0.224, 0.225] },
    planar: true,
    batchSize: BATCH_SIZE,
  };
  const paths = files.map(({ path }) => path);
  const items = withRandomCrops(files);
  const someBad = paths.map((path, index) => (index % 100 === 50 ? `${path}.missing` : path));
  const expected = new Float32Array(BATCH_SIZE * 3 * side * side);
  for await (const batch of decodeBatches(items.slice(0, BATCH_SIZE * 4), { ...options, threads: 2 }))
    mustMatch('decodeBatches', batch.data, fillBatch(expected, batch.items, options));

  const job = (way, list, more, entry = OWN_ENTRY) => ({ way, list, entry, options: { ...options, ...more } });
  const jobs = {
    none: job('library', paths, { threads: 0 }),
    byDefault: job('library', paths),
    two: job('library', paths, { threads: 2 }),
    twoReusing: job('library', paths, { threads: 2, reuse: true }),
    twoWithBad: job('library', someBad, { threads: 2, onError: 'skip' }),
    handMade: job('workers', paths),
    items: job('library', items, { threads: 0, reuse: true }),
    loop: job('loop', items),
    ...(earlierEntry && {
      earlierNone: job('library', paths, { threads: 0 }, earlierEntry),
      earlierDefault: job('library', paths, {}, earlierEntry),
    }),
  };
  const rounds = Array.from({ length: ROUNDS }, () =>
    Object.fromEntries(Object.entries(jobs).map(([name, own]) => [name, runAlone(own)])),
  );
  const ratio = (key, first, second) => median(rounds.map((round) => round[first][key] / round[second][key]));
  return {
    'no threads, ms': figure(median(rounds.map(({ none }) => none.whole))),
    "the main thread's busy time with two threads, over that with none": atMost(ratio('busy', 'two', 'none'), 0.25),
    'the same with `reuse` in the threads': atMost(ratio('busy', 'twoReusing', 'none')),
    'the same where one file in 100 is bad': atMost(ratio('busy', 'twoWithBad', 'none')),
    'the same for hand-made workers': atMost(ratio('busy', 'handMade', 'none')),
    "the whole time with two threads, over hand-made workers'": atMost(ratio('whole', 'two', 'handMade'), 1.15),
    'by default, over no threads': atMost(ratio('whole', 'byDefault', 'none'), 1),
    'a crop and a mirror for each item, with `reuse`, over a loop': atMost(ratio('whole', 'items', 'loop'), 1.15),
    ...(earlierEntry && {
      'no threads, over the earlier build': atMost(ratio('whole', 'none', 'earlierNone')),
      'by default, over the earlier build': atMost(ratio('whole', 'byDefault', 'earlierDefault')),
    }),
  };
}

export default async function batches({ against }) {
  if (!existsSync(PHOTOGRAPH)) return console.log("\nBatches are not measured: that needs Debian's libjxl-testdata.");
  const earlier = against && pathToFileURL(resolve(against, 'dist/node/index.js'));
  const signs = await race(Array(10).fill(writeSigns()).flat(), 32, earlier);
  const photographs = await race(Array(6).fill(writePhotographs(320)).flat(), 224, earlier);
  printTable(
    'Batches of 64, as normalised planar floats',
    ['', '40,000 signs to 32×32', '1,920 photographs to 224×224'],
    Object.keys(signs).map((name) => [name, signs[name], photographs[name]]),
  );
}
