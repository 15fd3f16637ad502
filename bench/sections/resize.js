import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { decode, encode, rescale, statistics, transform } from '../../dist/index.js';
import { PHOTOGRAPH } from '../../test/support/public-files.js';
import { noiseFile } from '../inputs.js';
import { copyOf, geometricMean, measure, measureRuns } from '../measure.js';
import { atLeast, atMost, figure, printTable } from '../table.js';

const photo = readFileSync(PHOTOGRAPH);
const { width, height } = decode(photo);

/** The photograph, with an alpha that changes from pixel to pixel. */
function withAlpha(color) {
  const image = decode(photo, { color });
  const channels = image.channels + 1;
  const data = new Uint8Array(width * height * channels);
  for (let index = 0; index < data.length; index++) {
    const pixel = Math.floor(index / channels);
    data[index] = index % channels === image.channels ? 128 + (pixel % 128) : image.data[index - pixel];
  }
  return { width, height, channels, data };
}

/** For each kind: its image, and the colourspace and depth with which sharp keeps that kind. */
const KINDS = {
  'RGB, 8 bits': [() => decode(photo), 'srgb', 'uchar'],
  'gray, 8 bits': [() => decode(photo, { color: 'gray' }), 'b-w', 'uchar'],
  'RGBA, 8 bits': [() => withAlpha('rgb'), 'srgb', 'uchar'],
  'gray, 16 bits': [() => decode(photo, { color: 'gray', type: 'uint16' }), 'grey16', 'ushort'],
  'RGB, 16 bits': [() => decode(photo, { type: 'uint16' }), 'rgb16', 'ushort'],
  // sharp takes floats to run from 0 to 65535.
  'gray, floats': [
    () => ({
      width,
      height,
      channels: 1,
      data: Float32Array.from(decode(photo, { color: 'gray', type: 'uint16' }).data),
    }),
    'grey16',
    'float',
  ],
};

const scaledBy = (ratio) => ({ width: Math.round(width * ratio), height: Math.round(height * ratio) });
const SIZES = {
  'to a tenth': { resize: scaledBy(0.1) },
  'a quarter': { resize: scaledBy(0.25) },
  'a half': { resize: scaledBy(0.5) },
  '2000 wide': { resize: scaledBy(2000 / width) },
  'a 600×400 crop, doubled': {
    crop: { left: 800, top: 500, width: 600, height: 400 },
    resize: { width: 1200, height: 800 },
  },
};

function bySharp([, colourspace, depth], { data, channels }, { crop, resize }, kernel) {
  return () => {
    let job = sharp(data, { raw: { width, height, channels } }).pipelineColourspace(colourspace);
    if (crop) job = job.extract(crop);
    return job
      .resize({ ...resize, fit: 'fill', kernel })
      .toColourspace(colourspace)
      .raw({ depth })
      .toBuffer();
  };
}

/** Throws unless both made the same kind of picture. */
function checkAlike(ours, theirs) {
  const other = new ours.constructor(theirs.buffer, theirs.byteOffset, theirs.length / ours.BYTES_PER_ELEMENT);
  const meanOf = (samples) => samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
  if (other.length !== ours.length || Math.abs(meanOf(other) / meanOf(ours) - 1) > 0.02)
    throw new Error(
      `sharp gives ${other.length} samples with a mean of ${meanOf(other)}, not ${ours.length} with ${meanOf(ours)}`,
    );
}

async function race(kind, image, size, filter, kernel, rounds) {
  const file = encode(image);
  const options = { ...size, resize: { ...size.resize, filter } };
  const contestants = { own: () => transform(file, options).data, sharp: bySharp(kind, image, size, kernel) };
  checkAlike(contestants.own(), await contestants.sharp());
  const times = await measureRuns(contestants, rounds);
  return { ...times, lead: times.sharp / times.own };
}

async function besideSharp() {
  const rows = [];
  const leads = [];
  for (const [name, kind] of Object.entries(KINDS)) {
    const image = kind[0]();
    const cells = [];
    for (const size of Object.values(SIZES)) {
      const { own, lead } = await race(kind, image, size, 'bilinear', 'linear', 25);
      leads.push(lead);
      cells.push(`${figure(lead)} (${figure(own)} ms)`);
    }
    rows.push([name, ...cells]);
  }
  printTable("The photograph with 'bilinear': the lead over sharp, on one thread", ['', ...Object.keys(SIZES)], rows);
  const mean = geometricMean(leads);
  return [
    [`the least of the ${leads.length} leads`, '', atLeast(Math.min(...leads), 1)],
    ['their geometric mean', '', atLeast(mean, 2.5)],
  ];
}

async function thumbnail(filter, kernel, goal) {
  const size = { resize: { width: 224, height: 224 } };
  const { own, lead } = await race(KINDS['RGB, 8 bits'], decode(photo), size, filter, kernel, 99);
  return [`to 224×224 with '${filter}', lead over sharp's '${kernel}'`, figure(own), atLeast(lead, goal)];
}

function smallImage() {
  const file = noiseFile(48, 48, 3, 255);
  const options = { type: 'float32', planar: true };
  const resizing = { ...options, resize: { width: 32, height: 32 } };
  const times = measure({ resize: () => transform(file, resizing), decode: () => decode(file, options) });
  return ['48×48 to a planar float 32×32 ÷ its decode', figure(times.resize), atMost(times.resize / times.decode, 3)];
}

function statisticsOfPhoto() {
  const times = measure({ own: () => statistics(photo), copy: copyOf(photo, photo) });
  return ['`statistics` of the photograph ÷ a copy', figure(times.own), atMost(times.own / times.copy, 15)];
}

/** The jobs beside those above, so that none is slow unnoticed. */
async function neighbours() {
  const gray = decode(photo, { color: 'gray' });
  const deep = decode(photo, { color: 'gray', type: 'uint16' });
  const floats = encode(decode(photo, { color: 'gray', type: 'float32' }));
  const jobs = {
    RGB: [photo],
    "RGB, 'area'": [photo, {}, 'area'],
    "RGB, 'nearest'": [photo, {}, 'nearest'],
    "RGB, 'bicubic'": [photo, {}, 'bicubic'],
    "RGB to floats, 'bicubic'": [photo, { type: 'float32' }, 'bicubic'],
    'RGB with a range': [photo, { range: [10, 240] }],
    RGBA: [encode(withAlpha('rgb'))],
    gray: [encode(gray)],
    PBM: [encode(rescale(gray, 1), { format: 'pbm' })],
    'gray and alpha': [encode(withAlpha('gray'))],
    'gray, 12 bits to 16': [encode(rescale(deep, 4095)), { type: 'uint16' }],
    "gray, 16 bits to 8, range 'auto'": [encode(deep), { range: 'auto', type: 'uint8' }],
    'gray, 16 bits, `noData`': [encode(deep), { noData: 0 }],
    'gray floats': [floats],
    'gray floats, `noData`': [floats, { noData: 0 }],
    'RGBA, `background`': [encode(withAlpha('rgb')), { background: 1 }],
    "gray floats to 8 bits, range 'auto'": [floats, { range: 'auto', type: 'uint8' }],
  };
  const sizes = {
    '16 wide': { width: 16 },
    '64 wide': { width: 64 },
    '333 wide': { width: 333 },
    '1001 wide': { width: 1001 },
    'only narrower': { width: 1001, height },
    'only lower': { width, height: 667 },
  };
  const rows = [];
  for (const [name, [file, options, filter = 'bilinear']] of Object.entries(jobs)) {
    const runs = Object.entries(sizes).map(([title, size]) => [
      title,
      () => transform(file, { ...options, resize: { ...size, filter } }),
    ]);
    rows.push([name, ...Object.values(await measureRuns(Object.fromEntries(runs))).map(figure)]);
  }
  printTable("The photograph in other ways, in ms; with 'bilinear' unless it says", ['', ...Object.keys(sizes)], rows);
}

export default async function resize() {
  sharp.concurrency(1);
  sharp.cache(false);
  const summary = await besideSharp();
  printTable(
    'Resizing and statistics',
    ['job', 'ms', 'ratio'],
    [
      ...summary,
      await thumbnail('area', 'linear', 2.5),
      await thumbnail('bilinear', 'linear', 1.5),
      await thumbnail('bicubic', 'cubic', 1.2),
      smallImage(),
      statisticsOfPhoto(),
    ],
  );
  await neighbours();
}
