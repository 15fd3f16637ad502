import { decode } from 'pnm-wasm';
import { describe, expect, test } from 'vitest';
import { PIXEL_PIECE } from '../../src/strips/plan.ts';
import { STRIP } from '../../src/wasm/constants.ts';
import { expectSamples, expectScalarResult, faultOf, range } from '../support/expect.js';
import { fileOf, headerOf, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { scalarConvert } from '../support/scalar-convert.js';
import { sized } from '../support/sizes.js';

const random = createRandom(1);
/** The widest kernel takes 64 samples a step. */
const SHORT_LENGTHS = range(1, 132);
const pam = (tupleType, channels, maxval = 255) => ({ magic: 'P7', tupleType, channels, maxval });
const gray = (maxval) => ({ magic: 'P5', maxval });

const JOBS = [
  ['unpackBits', { magic: 'P4' }, {}],
  ['unpackBits to 255', { magic: 'P4' }, { type: 'uint8' }],
  ['unpackBits, then scale', { magic: 'P4' }, { type: 'uint16' }],
  ['copyClamped, bytes', gray(200), {}],
  ['copyClamped, words', gray(1000), {}],
  ['copyClamped, floats', { magic: 'Pf', scale: 1 }, {}],
  ['stretchWords, 16 bits', gray(65535), {}],
  ['stretchWords, 12 bits', gray(4095), { type: 'uint16' }],
  ['fullWordsToBytes', gray(65535), { type: 'uint8' }],
  ['wordsToBytes', gray(40000), { type: 'uint8' }],
  ['cameraWordsToBytes', gray(4095), { type: 'uint8' }],
  ['spreadGray', gray(255), { color: 'rgba' }],
  ['gray to three planes', gray(255), { color: 'rgb', planar: true }],
  ['splitPlanes, bytes', { magic: 'P6', maxval: 255 }, { planar: true }],
  ['scaleWords, bytes to bytes', gray(100), { type: 'uint8' }],
  ['scaleWords, bytes to words', gray(255), { type: 'uint16' }],
  ['scaleWords, words to bytes', gray(1000), { type: 'uint8' }],
  ['scaleWords, words to words', gray(1000), { type: 'uint16' }],
  ['scaleDoubles, words', gray(50000), { type: 'uint16' }],
  ['scaleDoubles, floats', { magic: 'Pf', scale: -1 }, { type: 'uint16' }],
  ['floatsToBytes', { magic: 'Pf', scale: -1 }, { type: 'uint8' }],
  ['toFloats, bytes', gray(255), { type: 'float32' }],
  ['toFloats, words', gray(4095), { type: 'float32' }],
  ['addAlpha', { magic: 'P6', maxval: 255 }, { color: 'rgba' }],
  ['selectChannels, gray to RGB', gray(255), { color: 'rgb' }],
  ['selectChannels, words', pam('GRAYSCALE_ALPHA', 2, 999), { color: 'rgba' }],
  ['selectChannels, floats', { magic: 'PF' }, { color: 'rgba' }],
  ['selectChannels, dropping alpha', pam('RGB_ALPHA', 4), { color: 'rgb' }],
  ['splitPlanes, floats', { magic: 'P6', maxval: 255 }, { planar: true, type: 'float32' }],
  ['bytesToGray', { magic: 'P6', maxval: 255 }, { color: 'gray' }],
  ['toGray', { magic: 'P6', maxval: 65535 }, { color: 'gray' }],
  ['cmykToRgb', pam('CMYK_ALPHA', 5), { color: 'rgba' }],
  ['parsePlain, bits', { magic: 'P1' }, {}],
  ['parsePlain, bytes', { magic: 'P2', maxval: 255 }, {}],
  ['parsePlain, words', { magic: 'P2', maxval: 65535 }, {}],
];

/** The pixels in a strip of this job. */
function stripPixels(fixed, options) {
  const image = randomImage(random, { ...fixed, width: 1, height: 1 });
  const widest = Math.max(
    image.data.byteLength,
    scalarConvert(image, { type: options.type }).data.byteLength,
    scalarConvert(image, options).data.byteLength,
  );
  return Math.floor(STRIP / widest / 16) * 16;
}

describe.each(JOBS)('%s', (_, fixed, options) => {
  test('equals the scalar formula at every short length', () => {
    for (const width of SHORT_LENGTHS) {
      for (const height of sized([3], [1, 3]))
        expectScalarResult(randomImage(random, { ...fixed, width, height }), options);
    }
  });

  test('equals it at the lengths around a strip', () => {
    const edge = stripPixels(fixed, options);
    const image = randomImage(random, { ...fixed, width: edge + 17, height: 1 });
    const file = fileOf(image);
    const raster = file.subarray(headerOf(image).length);
    const { data, channels } = scalarConvert(image, { ...options, planar: false });
    for (const width of sized([edge - 17, edge - 1, edge, edge + 1, edge + 17], range(edge - 17, edge + 17))) {
      // A narrower header on the same raster: what is left over is trailing data.
      const narrower = Buffer.concat([Buffer.from(headerOf({ ...image, width })), raster]);
      const decoded = decode(narrower, { ...options, mode: 'recover' });
      const expected = { width, height: 1, channels, data: data.subarray(0, width * channels) };
      expectSamples(decoded.data, scalarConvert(expected, { planar: options.planar }).data, `width ${width}`);
    }
  });
});

test('every type and colour of every kind of pixel', () => {
  const kinds = ['GRAYSCALE', 'GRAYSCALE_ALPHA', 'RGB', 'RGB_ALPHA', 'CMYK', 'CMYK_ALPHA'];
  for (const [index, tupleType] of kinds.entries()) {
    for (const channels of range([1, 2, 3, 4, 4, 5][index], 18)) {
      const image = randomImage(random, { ...pam(tupleType, channels, 200), width: 19 });
      for (const type of ['stored', 'uint16', 'float32']) {
        for (const color of ['stored', 'gray', 'rgb', 'rgba']) expectScalarResult(image, { type, color });
      }
    }
  }
});

test('rows that are padded or bottom first, across strips', () => {
  for (const magic of ['P4', 'Pf']) {
    for (const width of [1, 7, 9, 511, 512, 513, 140001]) {
      const image = randomImage(random, { magic, width, height: Math.ceil(150000 / width) });
      for (const options of [{}, { type: 'uint8', color: 'rgb', planar: true }]) expectScalarResult(image, options);
    }
  }
});

test('pixels so deep that they go through in pieces', () => {
  for (const channels of [PIXEL_PIECE - 1, PIXEL_PIECE, PIXEL_PIECE + 1, STRIP + 1]) {
    const image = randomImage(random, { ...pam('RGB_ALPHA', channels, 1000), width: 3, height: 1 });
    for (const options of [{}, { color: 'rgba' }, { planar: true, type: 'uint8' }]) expectScalarResult(image, options);
  }
});

test('plain text in every spacing', () => {
  const spellings = [
    (sample) => `${sample}\r\n`,
    (sample) => `${sample} `.padStart(7),
    (sample) => `${sample}\t`.padStart(12, '0'),
    (sample) => `${sample}${random.pick([' ', '\n', '  ', ',', '#9\n', ' '.repeat(70)])}`,
  ];
  for (const spell of spellings) {
    for (const maxval of [9, 255, 65535]) {
      const image = randomImage(random, { magic: 'P3', maxval, width: 200, height: 80 });
      expectScalarResult(image, {}, fileOf(image, spell));
    }
  }
});

test.each([
  [gray(100), {}],
  [gray(100), { type: 'uint8' }],
  [gray(1000), {}],
  [gray(4095), { type: 'uint16' }],
  [gray(4095), { type: 'float32' }],
  [gray(50000), { type: 'uint8' }],
  [gray(1023), { type: 'uint8' }],
  [gray(100), { type: 'float32' }],
  [{ magic: 'P2', maxval: 100 }, {}],
  [{ magic: 'P2', maxval: 1000 }, {}],
])('a sample above maxval is found in any lane: %j %j', (fixed, options) => {
  const places = [...SHORT_LENGTHS.map((column) => [column - 1, 140]), [STRIP - 1, STRIP + 9], [STRIP, STRIP + 9]];
  for (const [column, width] of places) {
    const image = randomImage(random, { ...fixed, width, height: 1 });
    const spoiled = fileOf({ ...image, data: image.data.with(column, image.maxval + 1) });
    expect(faultOf(() => decode(spoiled, options)).message).toContain(`column ${column} is ${image.maxval + 1},`);
    image.data[column] = image.maxval;
    expectScalarResult(image, { ...options, mode: 'recover' }, spoiled);
  }
});
