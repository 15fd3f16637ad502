// `transform` beside other programs, on a real photograph.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { decode, encode, statistics, transform } from 'pnm-wasm';
import { decodeBatches } from 'pnm-wasm/node';
import { expect, test } from 'vitest';
import { expectSamples } from '../../support/expect.js';
import { PHOTOGRAPH, PYTHON, publicImages } from '../../support/public-files.js';
import { collect } from '../../support/streams.js';

const photo = readFileSync(PHOTOGRAPH);
const run = (input, command, ...parameters) =>
  execFileSync(command, parameters.map(String), { input, maxBuffer: 2 ** 28 });
function furthest(first, second) {
  expect(first.length).toBe(second.length);
  return first.reduce((most, sample, index) => Math.max(most, Math.abs(sample - second[index])), 0);
}
const FILES = {
  PPM: photo,
  '16-bit PGM': encode(decode(photo, { type: 'uint16', color: 'gray' })),
  PBM: run(encode(decode(photo, { color: 'gray' })), 'pgmtopbm', '-threshold'),
};

test.each(Object.keys(FILES))('crop equals pamcut: %s', (name) => {
  const crop = { left: 301, top: 77, width: 1003, height: 512 };
  const flags = Object.entries(crop).map(([side, value]) => `-${side}=${value}`);
  expectSamples(transform(FILES[name], { crop }).data, decode(run(FILES[name], 'pamcut', ...flags)).data);
});

test.each([
  [224, 224],
  [1, 1],
  [1500, 7],
  [3000, 1600],
])("'area' to %ix%i is within 1 of pamscale -linear", (width, height) => {
  const expected = decode(run(photo, 'pamscale', '-linear', `-xsize=${width}`, `-ysize=${height}`)).data;
  expect(furthest(transform(photo, { resize: { width, height, filter: 'area' } }).data, expected)).toBeLessThanOrEqual(
    1,
  );
});

test.each([
  [224, 224],
  [1, 1],
  [1500, 7],
  [3000, 1600],
])("'bilinear' to %ix%i is within 2 of Pillow, and 'bicubic' within 1 of its floats", (width, height) => {
  const byPillow = (steps) =>
    run(
      photo,
      PYTHON,
      '-c',
      `import sys; from PIL import Image
size = (${width}, ${height}); photo = Image.open(sys.stdin.buffer)
sys.stdout.buffer.write(${steps}.tobytes())`,
    );
  const ours = (filter) => transform(photo, { resize: { width, height, filter } }).data;
  expect(furthest(ours('bilinear'), byPillow('photo.resize(size, Image.BILINEAR)'))).toBeLessThanOrEqual(2);

  const bicubic = ours('bicubic');
  const inFloats =
    "Image.merge('RGB', [band.convert('F').resize(size, Image.BICUBIC).convert('L') for band in photo.split()])";
  expect(furthest(bicubic, byPillow(inFloats))).toBeLessThanOrEqual(1);
  // On bytes, Pillow also clamps between its two passes, which shows beside a few highlights.
  const inBytes = byPillow('photo.resize(size, Image.BICUBIC)');
  expect(bicubic.filter((sample, index) => Math.abs(sample - inBytes[index]) > 2).length).toBeLessThan(
    bicubic.length / 1000,
  );
});

test('a folder of real images becomes NCHW batches', async () => {
  const paths = publicImages();
  const options = {
    batchSize: 8,
    resize: { width: 64, height: 64 },
    color: 'rgb',
    normalize: { mean: 0.5, std: 0.5 },
    planar: true,
  };
  const batches = await collect(decodeBatches(paths, options));
  expect([batches[0].shape, batches.flatMap(({ errors }) => errors)]).toEqual([[8, 3, 64, 64], []]);
  expect(batches.flatMap((batch) => batch.paths)).toEqual(paths);
});

test('a PFM from Netpbm with values far above 1 becomes the picture again', () => {
  const bright = run(photo, 'pamtopfm', '-scale=62');
  expect(statistics(bright)[0].max).toBeCloseTo(62);
  expect(furthest(transform(bright, { range: 'auto', type: 'uint8' }).data, decode(photo).data)).toBe(0);
});
