// The photograph beside the fastest native resizers. TORCH_PYTHON names a Python that has torchvision and Pillow.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { FastResizeFilter, ResizeFit, Transformer } from '@napi-rs/image';
import { decode, transform } from '../../dist/index.js';
import { PHOTOGRAPH } from '../../test/support/public-files.js';
import { noiseFile } from '../inputs.js';
import { median } from '../measure.js';
import { atMost, figure, printTable } from '../table.js';

const ROUNDS = 25;
const NAPI_FILTERS = { bilinear: FastResizeFilter.Bilinear, bicubic: FastResizeFilter.CatmullRom };
const SIZES = [224, 567, 1134, 2000].map((width) => ({ width, height: Math.round((width * 2) / 3) }));

const meanOf = (samples) => samples.reduce((sum, sample) => sum + sample, 0) / samples.length;

/** It times itself, when it is asked, so that it takes turns with the others. */
function startTorchvision() {
  const python = process.env.TORCH_PYTHON ?? 'python3';
  if (spawnSync(python, ['-c', 'import torchvision']).status !== 0) return undefined;
  const script = fileURLToPath(new URL('../native/torchvision_resize.py', import.meta.url));
  const { stdin, stdout } = spawn(python, [script, PHOTOGRAPH], { stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface(stdout)[Symbol.asyncIterator]();
  return {
    async resize({ width, height, filter }) {
      stdin.write(`${width} ${height} ${filter}\n`);
      const [milliseconds, mean] = (await lines.next()).value.split(' ').map(Number);
      return { milliseconds, mean };
    },
    stop: () => stdin.end(),
  };
}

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
      ...(torchvision && { torchvision: await torchvision.resize(resize) }),
    };
    if (round === 0 && Math.abs(results.torchvision?.mean - results.own.mean) > 2)
      throw new Error('torchvision gives another picture');
    for (const [name, { milliseconds }] of Object.entries(results)) times[name].push(milliseconds);
  }
  return Object.values(times).map(median);
}

/** Both spend most of their time on new memory, whose cost varies much. So the best times stand beside the medians. */
async function decoding() {
  const files = { P6: noiseFile(1920, 1080, 3, 255), 'P6, 16 bits': noiseFile(1920, 1080, 3, 65535) };
  const rows = [];
  for (const [name, file] of Object.entries(files)) {
    const calls = [() => decode(file), () => new Transformer(file).rawPixelsSync()];
    const times = calls.map(() => []);
    for (let round = 0; round < ROUNDS * 4; round++) {
      // @napi-rs/image frees its memory only when the event loop turns.
      await setTimeout(1);
      for (const [index, call] of calls.entries()) times[index].push(timed(call, false).milliseconds);
    }
    rows.push([name, ...times.map((own) => `${figure(median(own))} (${figure(Math.min(...own))})`)]);
  }
  printTable('1920×1080 as stored, in ms: the median, and the best', ['file', 'ours', '@napi-rs/image'], rows);
}

export default async function rivals() {
  await decoding();
  if (!existsSync(PHOTOGRAPH)) return console.log("\nResizers are not measured: that needs Debian's libjxl-testdata.");
  const file = readFileSync(PHOTOGRAPH);
  const torchvision = startTorchvision();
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
    rows.push([
      'the geometric mean, without the squares',
      '',
      '',
      '',
      atMost(Math.exp(meanOf(ratios.map(Math.log))), 1.2),
    ]);
    rows.push(['the worst', '', '', '', atMost(Math.max(...ratios), 1.5)]);
  }
  printTable(
    'The photograph, resized; torchvision is given decoded pixels',
    ['to', 'ms', "@napi-rs/image's `fastResize`, ms", 'torchvision, ms', 'ours ÷ torchvision'],
    rows,
  );
}
