import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode } from '../../dist/index.js';
import { drawHeatMap } from '../heat-map.js';
import { noiseFile } from '../inputs.js';
import { RGBA } from '../jobs.js';
import { copyOf, geometricMean, inWorkspace, measure } from '../measure.js';
import { atMost, figure, printTable } from '../table.js';

const file = (channels, maxval, options) => () => noiseFile(1920, 1080, channels, maxval, options);
const INPUTS = {
  P4: file(1, 1),
  ...Object.fromEntries([255, 4095, 65535].map((maxval) => [`P5 ${maxval}`, file(1, maxval)])),
  ...Object.fromEntries([255, 1023, 40000, 65535].map((maxval) => [`P6 ${maxval}`, file(3, maxval)])),
  Pf: file(1, 65535, { format: 'pfm' }),
  PF: file(3, 65535, { format: 'pfm' }),
};
const OUTPUTS = {
  stored: {},
  'uint8 RGBA': RGBA,
  'uint8 gray': { type: 'uint8', color: 'gray' },
  float32: { type: 'float32' },
  'float32 gray': { type: 'float32', color: 'gray' },
  'planar uint8': { type: 'uint8', color: 'rgb', planar: true },
  'planar float32': { type: 'float32', color: 'rgb', planar: true },
};

function ratioOf(bytes, options) {
  const { run, data } = inWorkspace(decode, bytes, options);
  const times = measure({ run, copy: copyOf(bytes, data) }, 3);
  return times.run / times.copy;
}

function againstFill(name) {
  const { run, data } = inWorkspace(decode, INPUTS[name](), RGBA);
  const times = measure({ run, fill: () => data.fill(7) });
  return [`${name} to RGBA ÷ a \`fill\` of the output`, figure(times.run), atMost(times.run / times.fill, 2)];
}

function writingText() {
  const text = file(3, 255, { plain: true })();
  const image = decode(text);
  const times = measure({ write: () => encode(image, { plain: true }), read: () => decode(text) });
  return ['writing P3 ÷ decoding it', figure(times.write), atMost(times.write / times.read, 2.5)];
}

export default function table({ charts }) {
  const rows = Object.entries(INPUTS).map(([name, make]) => {
    const bytes = make();
    return [name, Object.values(OUTPUTS).map((options) => ratioOf(bytes, options))];
  });
  const cells = rows.map(([name, ratios]) => [
    name,
    ...ratios.map((ratio) => `${figure(ratio)}${ratio > 4 ? ' MISSED' : ''}`),
  ]);
  printTable('1920×1080 in a workspace ÷ a copy (goal: ≤ 4 each)', ['input', ...Object.keys(OUTPUTS)], cells);
  const all = rows.flatMap(([, ratios]) => ratios);
  const mean = geometricMean(all);
  printTable(
    'Further ratios',
    ['job', 'ms', 'ratio'],
    [
      [`geometric mean of the ${all.length}`, '', atMost(mean, 1.8)],
      againstFill('P5 255'),
      againstFill('P4'),
      writingText(),
    ],
  );
  if (charts) writeFileSync(join(charts, 'heat-map.svg'), drawHeatMap(Object.keys(OUTPUTS), rows));
}
