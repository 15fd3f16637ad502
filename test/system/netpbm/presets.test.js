// The manual's presets for models, beside Pillow doing the same steps on a folder of mixed sizes.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode, transform } from 'pnm-wasm';
import { decodeBatches } from 'pnm-wasm/node';
import { expect, test } from 'vitest';
import { PHOTOGRAPH, PYTHON } from '../../support/public-files.js';
import { SAMPLES } from '../../support/samples.js';
import { ROOT, scratch } from '../../support/scratch.js';
import { collect } from '../../support/streams.js';

const PRESETS = await import(
  `data:text/javascript,${encodeURIComponent(SAMPLES.find(({ name }) => name === 'presets.js').code)}`
);

const CENTRE = (shortSide, filter) => `
short = min(image.size)
image = image.resize([int(${shortSide} * side / short) for side in image.size], Image.${filter})
left, top = (int(round((side - 224) / 2)) for side in image.size)
image = image.crop((left, top, left + 224, top + 224))`;
const LETTERBOX = `
size = [int(side * 640 / max(image.size) + 0.5) for side in image.size]
picture = image.resize(size, Image.BILINEAR)
image = Image.new('RGB', (640, 640), (114, 114, 114))
image.paste(picture, [(640 - side) // 2 for side in size])`;

function mixedFolder() {
  const photo = readFileSync(PHOTOGRAPH);
  const folder = scratch();
  const sizes = [
    [500, 375],
    [333, 500],
    [640, 427],
    [120, 91],
    [257, 256],
    [2268, 1512],
  ];
  return sizes.map(([width, height], index) => {
    const options = { resize: { width, height, fit: 'cover' }, color: index === 1 ? 'gray' : 'rgb' };
    return folder.write(`${index}.pnm`, encode(transform(photo, options)));
  });
}

// Pillow clamps between its two passes, which with 'bicubic' shows beside a few highlights.
test.each([
  ['imageNet', CENTRE(256, 'BILINEAR'), 0],
  ['clip', CENTRE(224, 'BICUBIC'), 0.001],
  ['letterbox', LETTERBOX, 0],
])('%s is within 2 of 255 of Pillow', async (name, steps, allowedShare) => {
  const paths = mixedFolder();
  const script = `import sys; from PIL import Image
for path in sys.argv[1:]:
  image = Image.open(path).convert('RGB')${steps.replaceAll('\n', '\n  ')}
  for band in image.split(): sys.stdout.buffer.write(band.tobytes())`;
  const expected = execFileSync(PYTHON, ['-c', script, ...paths], { maxBuffer: 2 ** 28 });
  const [{ data, shape, errors }] = await collect(decodeBatches(paths, { ...PRESETS[name], batchSize: 8 }));
  expect([data.length, errors]).toEqual([expected.length, []]);
  const { mean = [0, 0, 0], std = [1, 1, 1] } = PRESETS[name].normalize ?? {};
  const far = data.filter((value, index) => {
    const channel = Math.floor(index / shape[2] / shape[3]) % 3;
    return !(Math.abs((value * std[channel] + mean[channel]) * 255 - expected[index]) <= 2);
  });
  expect(far.length).toBeLessThanOrEqual(data.length * allowedShare);
});

test("an epoch of the example has each file once, with its label, and Pillow's tensor of its crop and mirror", () => {
  const folder = scratch({ 'bad/cut.ppm': 'P6 9' });
  const files = mixedFolder().map((path) => readFileSync(path));
  files.push(encode(transform(files[0], { resize: { width: 400, height: 9 } })));
  const paths = Array.from({ length: 42 }, (_, index) => folder.write(`class${index % 3}/${index}`, files[index % 7]));
  const flags = ['--train', '--size', '48', '--out', folder.at('tensors'), folder.at('bad/cut.ppm')];
  const run = spawnSync(process.execPath, [join(ROOT, 'examples/tensor-batch.js'), ...flags, ...paths], {
    encoding: 'utf8',
  });
  expect(run).toMatchObject({ status: 0, stderr: expect.stringMatching(/^\S+cut.ppm: .*\n$/) });
  const items = run.stdout.match(/.+/g).flatMap((line) => JSON.parse(line).items);
  const order = items.map(({ path }) => path);
  expect(order).not.toEqual(paths);
  expect(order.toSorted()).toEqual(paths.toSorted());
  expect(items.map(({ label }) => label)).toEqual(order.map((path) => `class${paths.indexOf(path) % 3}`));
  expect(new Set(items.map(({ mirror }) => mirror)).size).toBe(2);
  expect(items.filter(({ crop }) => Math.abs(Math.log(crop.width / crop.height)) > 0.35)).toEqual([]);

  const script = `import json, sys; from PIL import Image, ImageOps
for item in json.load(sys.stdin):
  left, top, width, height = (item['crop'][key] for key in ('left', 'top', 'width', 'height'))
  image = Image.open(item['path']).convert('RGB').crop((left, top, left + width, top + height))
  image = image.resize((48, 48), Image.BILINEAR)
  for band in (ImageOps.mirror(image) if item['mirror'] else image).split(): sys.stdout.buffer.write(band.tobytes())`;
  const expected = execFileSync(PYTHON, ['-c', script], { input: JSON.stringify(items) });
  const tensors = new Float32Array(Uint8Array.from(readFileSync(folder.at('tensors'))).buffer);
  expect(tensors.length).toBe(expected.length);
  expect(tensors.filter((value, index) => !(Math.abs(value * 255 - expected[index]) <= 2)).length).toBe(0);
});
