import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { transform } from '../../dist/index.js';
import { decodeBatches } from '../../dist/node/index.js';
import { PHOTOGRAPH, PYTHON } from '../../test/support/public-files.js';
import { noiseFile } from '../inputs.js';
import { RGBA } from '../jobs.js';
import { copyOf, inWorkspace, measure, measureRuns } from '../measure.js';
import { atLeast, atMost, figure, printTable } from '../table.js';

const photo = readFileSync(PHOTOGRAPH);
const resizeWith = (filter) => ({ width: 224, height: 224, filter });
const TENSOR = { normalize: { mean: [0.485, 0.456, 0.406], std: [0.229, 0.224, 0.225] }, planar: true };

function besidePython(library, filter) {
  const script = fileURLToPath(new URL('../native/tensor.py', import.meta.url));
  const name = `a tensor with '${filter}' beside ${library}`;
  if (!PYTHON || spawnSync(PYTHON, ['-c', 'import cv2']).status) return [name, '', 'not installed', ''];
  const [time, mean] = `${execFileSync(PYTHON, [script, PHOTOGRAPH, library.toLowerCase()])}`.split(' ').map(Number);
  const run = () => transform(photo, { ...TENSOR, resize: resizeWith(filter) }).data;
  if (Math.abs(run().reduce((sum, value) => sum + value) / run().length - mean) > 0.01)
    throw new Error(`${library} differs`);
  const { own } = measure({ own: run });
  return [name, figure(own), figure(time), atLeast(time / own, 5)];
}

function stretching(name, channels, options) {
  const bytes = noiseFile(1920, 1080, channels, 65535, options);
  const ways = [[0.1, options ? 0.9 : 60000], 'auto', 'robust'].map((range) =>
    inWorkspace(transform, bytes, { ...RGBA, range }),
  );
  const times = measure({
    fixed: ways[0].run,
    auto: ways[1].run,
    robust: ways[2].run,
    copy: copyOf(bytes, ways[0].data),
  });
  return [
    name,
    figure(times.copy),
    atMost(times.fixed / times.copy, 4),
    atMost(times.auto / times.copy, 5),
    atMost(times.robust / times.auto, 2),
  ];
}

async function batches() {
  const paths = Array(500).fill(PHOTOGRAPH);
  const drain = (threads) => async () => {
    for await (const _ of decodeBatches(paths, { ...TENSOR, resize: resizeWith(), batchSize: 32, threads }));
  };
  const times = await measureRuns({ none: drain(0), one: drain(1), two: drain(2), usual: drain() }, 3);
  return [[paths.length, ...Object.values(times).map(figure), atLeast(times.one / times.two, 1.6)]];
}

export default async function transforms() {
  printTable(
    'The photograph to 224×224, one thread',
    ['job', 'pnm-wasm, ms', 'the other, ms', 'lead'],
    [besidePython('OpenCV', 'area'), besidePython('Pillow', 'bilinear')],
  );
  printTable(
    '1920×1080 with `range` to RGBA, in a workspace',
    ['input', 'copy, ms', 'given ÷ copy', "'auto' ÷ copy", "'robust' ÷ 'auto'"],
    [
      stretching('P5 16-bit', 1),
      stretching('P6 16-bit', 3),
      stretching('Pf', 1, { format: 'pfm' }),
      stretching('PF', 3, { format: 'pfm' }),
    ],
  );
  printTable(
    '`decodeBatches` on the photograph, in ms',
    ['files', 'no threads', 'one', 'two', 'by default', 'two over one'],
    await batches(),
  );
}
