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

async function race(file, resize, torchvision) {
  const fast = { ...resize, filter: NAPI_FILTERS[resize.filter], fit: ResizeFit.Fill };
  const times = { own: [], napi: [], torchvision: [] };
  for (let round = 0; round < ROUNDS; round++) {
    await setTimeout(1);
    const results = {
      own: timed(() => transform(file, { resize }).data, round === 0),
      napi: timed(() => new Transformer(file).fastResize(fast).rawPixelsSync(), false),
      ...(torchvision && { torchvision: await torchvision.ask(`${resize.width} ${resize.height} ${resize.filter}`) }),
    };
    if (round === 0 && Math.abs(results.torchvision?.mean - results.own.mean) > 2)
      throw new Error('torchvision gives another picture');
    for (const [name, { milliseconds }] of Object.entries(results)) times[name].push(milliseconds);
  }
  return Object.values(times).map(median);
}

export default async function rivals() {
  if (!existsSync(PHOTOGRAPH)) return console.log("\nResizers are not measured: that needs Debian's libjxl-testdata.");
  const file = readFileSync(PHOTOGRAPH);
  const torchvision = startTorchvision('torchvision_resize.py', PHOTOGRAPH);
  // Else the first row would pay for compiling.
  await race(file, { ...SIZES[0], filter: 'bilinear' }, torchvision);
  const rows = [];
  const ratios = [];
  for (const filter of ['bilinear', 'bicubic']) {
    for (const size of [{ width: 224, height: 224 }, ...SIZES]) {
      const [own, napi, torch] = await race(file, { ...size, filter }, torchvision);
      if (torch && SIZES.includes(size)) ratios.push(own / torch);
      const beside = torch ? [figure(torch), atMost(own / torch)] : ['not installed'];
      rows.push([`${size.width}×${size.height}, '${filter}'`, figure(own), figure(napi), ...beside]);
    }
  }
  torchvision?.stop();
  if (torchvision) {
    rows.push(['the geometric mean, without the squares', '', '', '', atMost(geometricMean(ratios), 1.2)]);
    rows.push(['the worst', '', '', '', atMost(Math.max(...ratios), 1.5)]);
  }
  printTable(
    'The photograph, resized; torchvision is given decoded pixels',
    ['to', 'ms', "@napi-rs/image's `fastResize`, ms", 'torchvision, ms', 'ours ÷ torchvision'],
    rows,
  );
}
