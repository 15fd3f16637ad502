import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { encode as encodePng } from 'fast-png';
import { encode } from 'pnm-wasm';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { SAMPLE_FILES, samplesOf } from '../../support/samples.js';
import { ROOT } from '../../support/scratch.js';
import { installTarball } from '../../support/tarball.js';

const PACKAGES = {
  '.': ['fast-png', 'sharp', 'tar-stream', 'ws'],
  'test/system/browser': ['jimp', 'onnxruntime-common', 'three'],
};
let app;

beforeAll(() => {
  app = installTarball();
  for (const [folder, names] of Object.entries(PACKAGES)) {
    for (const name of names) symlinkSync(join(ROOT, folder, 'node_modules', name), app.at(`node_modules/${name}`));
  }
  for (const [name, contents] of Object.entries(SAMPLE_FILES)) app.write(name, contents);
  const ramp = (first) => `P2 9 7 255 ${Array.from({ length: 63 }, (_, index) => first + index * 2).join(' ')} `;
  const more = {
    'left.pgm': ramp(0),
    'right.pgm': ramp(1),
    'pages.ps':
      '<< /PageSize [200 99] >> setpagedevice showpage (A font is missing) = << /PageSize [300 99] >> setpagedevice showpage',
    // Their samples are 0.2, 0.4, 0.6 and 0.8 of white.
    'near.pgm': 'P2 2 1 255 0 51 ',
    'far.pgm': 'P2 4 1 4000 1600 0 2400 3200 ',
    'holes.pgm': 'P2 1 1 65535 0 ',
    'cut.pgm': 'P5 9 7 255 A',
    'labels.csv': 'dataset/cats/1.ppm,cat\r\ndataset/dogs/1.ppm,dog\r\n',
    'dataset/cats/2.ppm': 'P6 4 3 255 cut',
    'dataset/cats/notes.txt': 'long '.repeat(99999),
  };
  const gray = { width: 4, height: 1, channels: 1 };
  more['depth.pgm'] = 'P2 4 1 65535 0 1500 2000 4000 ';
  more['disparity.pfm'] = encode({ ...gray, data: Float32Array.of(40, Infinity, 60, 64) });
  more['kitti.png'] = encodePng({ ...gray, depth: 16, data: Uint16Array.of(0, 2560, 5120, 5376) });
  const palette = [
    [0, 0, 0],
    [128, 0, 0],
    [0, 128, 0],
  ];
  more['mask.png'] = encodePng({ ...gray, depth: 8, palette, data: Uint8Array.of(0, 1, 1, 2) });
  for (const [name, contents] of Object.entries(more)) app.write(name, contents);
  app.shell('tar -cf dataset.tar labels.csv dataset/cats dataset/dogs');
});
afterAll(() => app.remove());

test.each(samplesOf('js recipe'))('$name prints what it says', ({ name, code, prints }) => {
  app.write(name, code);
  expect(app.shell(`node ${name}`)).toEqual({
    status: 0,
    stdout: prints.map((line) => `${line}\n`).join(''),
    stderr: '',
  });
});
