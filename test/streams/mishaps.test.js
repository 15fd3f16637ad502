// Every source and sink, with every mishap at every stage. Vitest itself fails the run on an unhandled rejection.
import { getEventListeners } from 'node:events';
import { AsyncPnmReader, AsyncPnmWriter, decode, decodeFrom, encode } from 'pnm-wasm';
import { describe, expect, test, vi } from 'vitest';
import { bytes, chunksOf } from '../support/bytes.js';
import { fileOf, headerOf, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { openDescriptors, pause, SINKS, SOURCES } from './partners.js';

const random = createRandom(+(process.env.SEED ?? 21));
const STAGES = ['before', 'in the header', 'in the raster', 'between images'];
const FAILURE = new Error('the other side failed');

const settled = (promise) =>
  promise.then(
    (value) => ({ value }),
    (error) => ({ error }),
  );
const isPending = (promise) => Promise.race([promise.then(() => false), pause(20).then(() => true)]);

function twoImages() {
  const images = [0, 1].map(() => randomImage(random, { magic: random.pick(['P2', 'P5', 'P6', 'PF']), width: 9 }));
  const files = images.map((image) => fileOf(image));
  const cuts = [0, random.between(1, 6), headerOf(images[0]).length + random.between(1, 8), files[0].length];
  return { input: bytes(...files), samples: files.map((file) => [...decode(file).data]), cuts };
}

async function leavesNothing(partner, signal, descriptors, label) {
  await vi.waitFor(() => expect(!!partner.isHeld?.(), `${label}: a lock or listener`).toBe(false), { interval: 2 });
  expect(getEventListeners(signal, 'abort'), label).toEqual([]);
  partner.close?.();
  await vi.waitFor(() => expect(openDescriptors(), label).toBeLessThanOrEqual(descriptors), {
    interval: 2,
    timeout: 5000,
  });
}

const CALLS = {
  reader(source, signal, seen) {
    const reader = new AsyncPnmReader(source, { signal });
    const readAll = async () => {
      for await (const { data } of reader) seen(data);
    };
    return { result: settled(readAll()), release: () => reader.release() };
  },
  decodeFrom: (source, signal, seen) => ({
    result: settled(decodeFrom(source, { signal }).then(({ data }) => seen(data))),
  }),
};

describe.each(Object.keys(SOURCES))('reading from %s', (kind) => {
  test.each(['end', 'error', 'destroy', 'abort', 'stall', 'release', 'transfer'])('%s', async (mishap) => {
    const folder = scratch();
    for (const [call, stage] of Object.keys(CALLS).flatMap((name) => STAGES.map((_, index) => [name, index]))) {
      const label = `${call}, ${STAGES[stage]}`;
      const descriptors = openDescriptors();
      const partner = await SOURCES[kind](folder);
      const { input, samples, cuts } = twoImages();
      const controller = new AbortController();
      const got = [];
      const seen = (data) => {
        got.push([...data]);
        if (mishap === 'transfer') structuredClone(data, { transfer: [data.buffer] });
      };
      const give = (part) => {
        for (const chunk of chunksOf(part, () => random.between(1, 60))) partner.give(chunk);
      };
      const { result, release } = CALLS[call](partner.source, controller.signal, seen);
      const isBetween = stage === 3;
      give(input.subarray(0, cuts[stage]));
      await pause();
      if (isBetween && call === 'reader') await vi.waitFor(() => expect(got).toHaveLength(1), { interval: 2 });

      const goesOn = mishap === 'stall' || mishap === 'transfer';
      if (mishap === 'stall') expect(await isPending(result), label).toBe(true);
      if (goesOn) give(input.subarray(cuts[stage]));
      const abort = () => controller.abort(FAILURE);
      const act = (goesOn ? partner.end : { ...partner, release }[mishap]) ?? abort;
      act(mishap === 'error' ? FAILURE : undefined);

      const { error } = await result;
      const isClean = goesOn || (mishap === 'end' && (isBetween || (!stage && call === 'reader')));
      if (isClean) expect(error, label).toBeUndefined();
      else if (mishap === 'end') expect(error, label).toMatchObject({ code: 'TRUNCATED' });
      else if (mishap === 'error' || act === abort) expect(error, label).toBe(FAILURE);
      else expect(error, label).toBeInstanceOf(Error);
      const count = call === 'reader' ? (goesOn ? 2 : +isBetween) : +isClean;
      expect(got, label).toEqual(samples.slice(0, count));
      await leavesNothing(partner, controller.signal, descriptors, label);
    }
  });
});

describe.each(Object.keys(SINKS))('writing to %s', (kind) => {
  test.each(['none', 'error', 'destroy', 'abort', 'stall'])('mishap: %s', async (mishap) => {
    for (const [stage, label] of [...STAGES, 'before finish'].entries()) {
      const descriptors = openDescriptors();
      const partner = await SINKS[kind]();
      const image = randomImage(random, { magic: 'P5', maxval: 255, width: 9, height: 2 });
      const expected = Buffer.concat([encode(image), encode(image)]);
      const controller = new AbortController();
      const abort = () => controller.abort(FAILURE);
      const writer = new AsyncPnmWriter(partner.sink, { signal: controller.signal });
      const steps = [
        () => writer.writeHeader(image),
        () => writer.writeRows(image.data.subarray(0, 9)),
        () => writer.writeRows(image.data.subarray(9)),
        () => writer.writeImage(image),
        () => writer.finish({ close: true }),
      ];
      const writeAll = async () => {
        for (const [index, step] of steps.entries()) {
          if (index === stage && mishap !== 'none') {
            await pause();
            (partner[mishap] ?? abort)(mishap === 'error' ? FAILURE : undefined);
            await pause(15);
          }
          await step();
        }
      };
      const result = settled(writeAll());
      if (mishap === 'stall') await pause(50).then(abort);
      const { error } = await result;

      // Success must mean that every byte has arrived, and failure that only the right ones have.
      const arrived = () => Buffer.concat(partner.chunks);
      if (mishap === 'none') expect(error, label).toBeUndefined();
      if (error) expect(arrived(), label).toEqual(expected.subarray(0, arrived().length));
      else await vi.waitFor(() => expect(arrived(), label).toEqual(expected), { interval: 2 });
      if (mishap !== 'none' && stage < 4) expect(error, label).toBeInstanceOf(Error);
      await leavesNothing(partner, controller.signal, descriptors, label);
    }
  });
});
