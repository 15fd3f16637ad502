// Samples are rounded once, whichever way they leave: as an array, through the command, or through pngStream.

import { readFileSync } from 'node:fs';
import { decode as decodePng } from 'fast-png';
import { decode, rescale, transform } from 'pnm-wasm';
import { pngStream } from 'pnm-wasm/png';
import { describe, expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { run } from '../support/command.js';
import { fileOf, headerOf, MAGICS, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { giveNeededRange, randomSide, randomStages, tamed } from '../support/random-stages.js';
import { meaningOf, needsRange } from '../support/scalar-convert.js';
import { recolored, scalarTransform } from '../support/scalar-transform.js';
import { scratch } from '../support/scratch.js';
import { sized } from '../support/sizes.js';

const random = createRandom(71);
const anyImage = (magic) =>
  tamed(randomImage(random, { magic, width: randomSide(random), height: randomSide(random) }));
const anyMaxval = () => random.pick([1, 3, 255, 1000, 65535, random.between(1, 65535)]);
const anyColor = (image) => (meaningOf(image) ? random.pick([undefined, 'gray', 'rgb', 'rgba']) : undefined);
const samplesOfPng = async (stream) => [...decodePng(await new Response(stream).arrayBuffer()).data];

function expectModel(samples, maxval, image, options, steps = 0.53) {
  const model = scalarTransform(image, options);
  const expected = recolored(model, options.color);
  const leewayAt = (index) => model.magnifies[Math.floor(index / (expected.length / model.magnifies.length))];
  const isWrong = (value, index) => !(Math.abs(samples[index] - value * maxval) < steps + 0.03 * (leewayAt(index) - 1));
  const wrong = expected.findIndex((value, index) => leewayAt(index) < Infinity && isWrong(value, index));
  const label = `${headerOf(image)} ${JSON.stringify(options)}: ${samples[wrong]}, not ${expected[wrong] * maxval}`;
  expect([samples.length, wrong], label).toEqual([expected.length, -1]);
}

function flagsOf({ crop, range, noData, resize, background, color, maxval }) {
  const flags = [
    crop && `--crop ${crop.width}x${crop.height}+${crop.left}+${crop.top}`,
    range && `--range=${range}`,
    noData !== undefined && `--no-data=${noData}`,
    resize?.width && `--resize ${resize.width}x${resize.height}`,
    resize?.shortSide && `--short-side ${resize.shortSide}`,
    resize?.fit && `--fit ${resize.fit}`,
    resize && `--filter ${resize.filter}`,
    background !== undefined && `--background ${background}`,
    color && `--color ${color}`,
    maxval && `--maxval ${maxval}`,
  ];
  return flags.filter(Boolean).join(' ');
}

const CASES = [
  ['P2 4 1 4095 1000 1001 1007 4095 ', { range: [0, 65535], maxval: 65535 }, [1000, 1001, 1007, 4095]],
  ['P2 4 1 3 0 1 1 0 ', { resize: { width: 1, height: 1, filter: 'area' }, maxval: 255 }, [43]],
  ['P3 3 1 1 1 0 0 0 1 0 0 0 1 ', { color: 'gray', maxval: 255 }, [76, 150, 29]],
];

test.each(CASES)('%s with %j', async (file, options, samples) => {
  const folder = scratch({ a: file });
  await run(folder, `convert @a @b.pgm ${flagsOf(options)}`);
  await run(folder, `convert @a @b.png ${flagsOf({ ...options, maxval: undefined })}`);
  expect([...transform(bytes(file), options).data]).toEqual(samples);
  expect([...decode(readFileSync(folder.at('b.pgm'))).data]).toEqual(samples);
  expect([...decodePng(readFileSync(folder.at('b.png'))).data]).toEqual(samples);
  expect(await samplesOfPng(pngStream(bytes(file), options))).toEqual(samples);
});

test('a maxval that PNG cannot record, and PFM, get unrounded samples', async () => {
  const file = 'P2 2 1 100 0 1 ';
  expect(await samplesOfPng(pngStream(bytes(file), { resize: { width: 1 } }))).toEqual([1]);
  const folder = scratch({ a: file });
  await run(folder, 'convert @a @b.pfm --resize 1x1');
  expect(decode(readFileSync(folder.at('b.pfm'))).data[0]).toBeCloseTo(0.005, 8);
});

describe.each(MAGICS)('%s', (magic) => {
  test('maxval alone is rescale', () => {
    for (let turn = 0; turn < sized(10, 30); turn++) {
      const image = anyImage(magic);
      if (needsRange(image)) continue;
      const file = fileOf(image);
      const maxval = anyMaxval();
      const planar = random.chance(0.3);
      expect(transform(file, { maxval, planar })).toEqual(rescale(decode(file, { planar }), maxval));
    }
  });

  test('with maxval, transform rounds the real-number result', () => {
    for (let turn = 0; turn < sized(25, 100); turn++) {
      const image = anyImage(magic);
      const options = { ...randomStages(random, image), color: anyColor(image), maxval: anyMaxval() };
      giveNeededRange(options, image);
      const result = transform(fileOf(image), options);
      expect(result.maxval).toBe(options.maxval);
      expectModel(result.data, options.maxval, image, options);
    }
  });

  test('so does the command, to Netpbm and to PNG', async () => {
    const folder = scratch();
    for (let turn = 0; turn < sized(3, 25); turn++) {
      const image = anyImage(magic);
      folder.write('a', fileOf(image));
      const options = { ...randomStages(random, image), color: anyColor(image) };
      giveNeededRange(options, image);
      // The command refuses to drop alpha unless it is given a background.
      if (meaningOf(image)?.[1] && options.color !== 'rgba') options.background ??= 1;
      const maxval = anyMaxval();
      const outcome = await run(folder, `convert @a -o @b.pam --force ${flagsOf({ ...options, maxval })}`);
      expect(outcome.status, outcome.err).toBe(0);
      expectModel(decode(readFileSync(folder.at('b.pam'))).data, maxval, image, options);

      if (!meaningOf(image)) continue;
      options.color ??= 'rgb';
      expect((await run(folder, `convert @a -o @b.png --force ${flagsOf(options)}`)).status).toBe(0);
      const { data, depth } = decodePng(readFileSync(folder.at('b.png')));
      // Where the PNG has the file's own maxval, `color` gets whole numbers, as it does with `type`.
      expectModel(
        data,
        2 ** depth - 1,
        image,
        options,
        2 ** depth - 1 === image.maxval || image.maxval === 1 ? 1.53 : 0.53,
      );
    }
  });
});
