// The photograph beside the fastest native resizers.
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { FastResizeFilter, ResizeFit, Transformer } from '@napi-rs/image';
import { transform } from '../../dist/index.js';
import { PHOTOGRAPH } from '../../test/support/public-files.js';
import { geometricMean, meanOf, median } from '../measure.js';
import { atMost, figure, printTable } from '../table.js';
import { startTorchvision } from '../torchvision.js';

const ROUNDS = 25;
const NAPI_FILTERS = { bilinear: FastResizeFilter.Bilinear, bicubic: FastResizeFilter.CatmullRom };
const SIZES = [224, 567, 1134, 2000].map((width) => ({ width, height: Math.round((width * 2) / 3) }));

function timed(call, needsMean) {
  const start = performance.now();
  const samples = call();
  return { milliseconds: performance.now() - start, mean: needsMean && meanOf(samples) };
}

/** For each filter, our median and the others'. The filters take turns, because the cost of a new array drifts. */
async function race(file, size, torchvision) {
  const jobs = Object.keys(NAPI_FILTERS).map((filter) => ({ filter, times: { own: [], napi: [], torchvision: [] } }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { filter, times } of jobs) {
      const resize = { ...size, filter };
      const fast = { ...size, filter: NAPI_FILTERS[filter], fit: ResizeFit.Fill };
      await setTimeout(1);
      const results = {
        own: timed(() => transform(file, { resize }).data, round === 0),
        napi: timed(() => new Transformer(file).fastResize(fast).rawPixelsSync(), false),
        ...(torchvision && { torchvision: await torchvision.ask(`${size.width} ${size.height} ${filter}`) }),
      };
      if (round === 0 && Math.abs(results.torchvision?.mean - results.own.mean) > 2)
        throw new Error('torchvision gives another picture');
      for (const [name, { milliseconds }] of Object.entries(results)) times[name].push(milliseconds);
    }
  }
  return jobs.map(({ filter, times }) => ({ filter, medians: Object.values(times).map(median) }));
}

export default async function rivals() {
  if (!existsSync(PHOTOGRAPH)) return console.log("\nResizers are not measured: that needs Debian's libjxl-testdata.");
  const file = readFileSync(PHOTOGRAPH);
  const torchvision = startTorchvision('torchvision_resize.py', PHOTOGRAPH);
  // Else the first row would pay for compiling.
  await race(file, SIZES[0], torchvision);
  const rows = [];
  const ratios = [];
  for (const size of SIZES) {
    for (const { filter, medians } of await race(file, size, torchvision)) {
      const [own, napi, torch] = medians;
      if (torch) ratios.push(own / torch);
      const beside = torch ? [figure(torch), atMost(own / torch)] : ['not installed'];
      rows.push([`${size.width}×${size.height}, '${filter}'`, figure(own), figure(napi), ...beside]);
    }
  }
  torchvision?.stop();
  if (torchvision) {
    rows.push(['the geometric mean', '', '', '', atMost(geometricMean(ratios), 1.2)]);
    rows.push(['the worst', '', '', '', atMost(Math.max(...ratios), 1.5)]);
  }
  printTable(
    'The photograph, resized; torchvision is given decoded pixels',
    ['to', 'ms', "@napi-rs/image's `fastResize`, ms", 'torchvision, ms', 'ours ÷ torchvision'],
    rows,
  );
}
