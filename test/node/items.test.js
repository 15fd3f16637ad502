import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { transform } from 'pnm-wasm';
import { decodeBatches, decodeFiles } from 'pnm-wasm/node';
import { describe, expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { expectSamples, range } from '../support/expect.js';
import { fileOf, randomImage } from '../support/images.js';
import { openPipe } from '../support/pipes.js';
import { runProgram } from '../support/programs.js';
import { createRandom } from '../support/random.js';
import { randomCrop } from '../support/random-stages.js';
import { scratch } from '../support/scratch.js';
import { sized } from '../support/sizes.js';
import { collect } from '../support/streams.js';

const TENSOR = { resize: { width: 5, height: 4 }, color: 'rgb', normalize: { mean: 0.5, std: 2 }, planar: true };
const ROUTES = [
  {},
  { readAhead: 7 },
  { threads: 0, reuse: true },
  { threads: 2 },
  { threads: 2, readAhead: 9, reuse: true },
  ...sized(
    [],
    [
      { threads: 3, reuse: true },
      { threads: 2, readAhead: 0 },
    ],
  ),
];
const numbered = (number) => bytes(`P2 1 1 65535 ${number} `);
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Paths and items of every kind, good and bad. Each good one has the samples that it must give in `expected`. */
function randomItems(random, count, run) {
  const folder = scratch();
  const expected = new Map();
  const items = range(1, count).map((number) => {
    const image = randomImage(random, { magic: random.pick(['P2', 'P4', 'P5', 'P6']) });
    const file = fileOf(image);
    const stored = random.chance(0.2) ? gzipSync(file) : file;
    const path = folder.write(`${number}`, stored);
    const own = {
      crop: random.pick([undefined, randomCrop(random, image)]),
      mirror: random.pick([undefined, true, false]),
    };
    if (random.chance(0.08)) {
      return random.pick([
        `${path}.missing`,
        { bytes: file.subarray(0, 4) },
        { path, crop: { ...randomCrop(random, image), left: image.width } },
        { path, bytes: file },
        { label: number },
        { path, mirror: 'yes' },
      ]);
    }
    const label = () => number;
    const item = random.pick([
      path,
      pathToFileURL(path),
      Buffer.from(path),
      { path, ...own, label },
      { path: pathToFileURL(path), ...own, label },
      { bytes: stored, ...own, label },
      { bytes: stored, ...own, label },
      { bytes: Uint8Array.from(stored).buffer, ...own, label },
    ]);
    expected.set(item, transform(file, { ...run, crop: item.crop, mirror: item.mirror ?? run.mirror }).data);
    return item;
  });
  return { items, expected };
}

const pathOf = (item) => (item.constructor === Object ? item.path : item);

describe.each(ROUTES)('with %o', (route) => {
  test.each(sized([4, 2000], [1, 4, 16, 2000]))(
    'random items agree with transform, in batches of %i',
    async (batchSize) => {
      const run = { ...TENSOR, mirror: batchSize > 4 };
      const { items, expected } = randomItems(createRandom(batchSize), sized(50, 400), run);
      const [good, bad, sizes] = [[], [], []];
      for await (const batch of decodeBatches(items, { ...run, ...route, onError: 'skip', batchSize })) {
        expectSamples(batch.data, Float32Array.from(batch.items.flatMap((item) => [...expected.get(item)])));
        expect(batch.paths).toEqual(batch.items.map(pathOf));
        expect(batch.errors.map(({ path }) => path)).toEqual(batch.errors.map(({ item }) => pathOf(item)));
        if (!route.reuse) expect(batch.data.buffer.byteLength).toBe(batch.data.byteLength);
        expect(batch.data.buffer).toBeInstanceOf(ArrayBuffer);
        good.push(...batch.items);
        bad.push(...batch.errors.map(({ item }) => item));
        sizes.push(batch.shape[0]);
      }
      const placesOf = (some) => some.map((item) => items.indexOf(item));
      expect(placesOf(good)).toEqual(placesOf(items.filter((item) => expected.has(item))));
      expect(placesOf(bad)).toEqual(placesOf(items.filter((item) => !expected.has(item))));
      expect(sizes.slice(0, -1)).toEqual(Array(sizes.length - 1).fill(batchSize));
    },
  );

  test('so do those of decodeFiles, and the very same item comes back', async () => {
    const { items, expected } = randomItems(createRandom(1), sized(50, 200), {});
    let index = 0;
    for await (const { path, item, image, error } of decodeFiles(items, route)) {
      expect(item).toBe(items[index++]);
      expect([path, error === undefined]).toEqual([pathOf(item), expected.has(item)]);
      if (image) expectSamples(image.data, expected.get(item));
    }
    expect(index).toBe(items.length);
  });

  test("other fields are never read, and the caller's bytes stay theirs", async () => {
    const file = bytes('P5 2 1 255\nAB');
    const item = Object.defineProperty({ bytes: file }, 'label', { enumerable: true, get: () => expect.unreachable() });
    const items = Array(9).fill(item);
    for await (const { image } of decodeFiles(items, { ...route, copy: false })) image.data.fill(0);
    for await (const { data } of decodeBatches(items, { ...route, batchSize: 2 })) data.fill(0);
    expect(file).toEqual(bytes('P5 2 1 255\nAB'));
  });

  test('a slow source may fill one array again and again', async () => {
    async function* items() {
      const file = bytes('P5 1 1 255\n', [0]);
      for (let number = 0; number < 40; number++) {
        await pause(1);
        yield { bytes: file.fill(number, -1) };
      }
    }
    const seen = [];
    for await (const { data } of decodeBatches(items(), { ...route, batchSize: 8 })) {
      seen.push(...data);
      await pause(20);
    }
    expect(seen).toEqual(range(0, 39));
  });

  test('a source that stalls holds up no full batch, and one that fails is heard after them', async () => {
    let fail;
    async function* items() {
      for (const number of [1, 2, 'bad', 3, 4, 5, 'bad', 6, 7, 8, 9]) yield { bytes: numbered(number) };
      await new Promise((_, reject) => {
        fail = reject;
      });
    }
    const batches = decodeBatches(items(), { ...route, onError: 'skip', batchSize: 4 });
    expect([...(await batches.next()).value.data]).toEqual([1, 2, 3, 4]);
    expect([...(await batches.next()).value.data]).toEqual([5, 6, 7, 8]);
    const next = batches.next();
    await pause(50);
    fail(new Error('gone'));
    await expect(next).rejects.toThrow('gone');
  });

  test('a pipe in the middle of a batch takes its place', async () => {
    const pipe = await openPipe(scratch());
    const items = range(0, 15).map((number) => (number === 9 ? pipe.path : { bytes: numbered(number) }));
    setTimeout(() => pipe.writer.end(numbered(9)), 300);
    const seen = [];
    for await (const { data } of decodeBatches(items, { ...route, batchSize: 4 })) seen.push(...data);
    expect(seen).toEqual(range(0, 15));
  });
});

test('a bad item says what is wrong, in few words', async () => {
  const file = bytes('P5 100 100 255\n', new Uint8Array(10000).fill(65));
  const items = [
    file,
    file.buffer,
    {},
    { path: 'a', bytes: file },
    { bytes: 'P1 1 1 0' },
    { bytes: file, crop: {} },
    undefined,
  ];
  expect((await collect(decodeFiles(items))).map(({ error }) => `${error}`)).toEqual([
    ...Array(2).fill(
      "TypeError: These 10015 bytes are no file name in UTF-8; if they are a file's contents, pass them as an item, { bytes }",
    ),
    'TypeError: An item must have either path or bytes, but this has neither',
    'TypeError: An item must have either path or bytes, but this has both',
    "TypeError: An item's bytes must be a Uint8Array or an ArrayBuffer; got string",
    'TypeError: crop.left must be a number; got undefined',
    expect.stringContaining('ERR_INVALID_ARG_TYPE'),
  ]);
  expect(() => decodeFiles(file)).toThrow('{ bytes }');
});

test('a map gets no path for bytes, and one that ends its worker costs one item', async () => {
  const map = scratch().write(
    'map.mjs',
    'export default ({ data }, path) => data[0] === 30 ? process.exit(1) : [data[0], path]',
  );
  const items = range(0, 60).map((number) => ({ bytes: numbered(number) }));
  const values = (await collect(decodeFiles(items, { map, threads: 2 }))).map(({ value }) => value);
  expect(values).toEqual(range(0, 60).map((number) => (number === 30 ? undefined : [number, undefined])));
});

test.each(sized([{ readAhead: 1000 }], [{ readAhead: 1000 }, { threads: 2 }]))(
  'items that wait hold a bounded number of bytes, with %o',
  async (route) => {
    const file = bytes('P5 4096 4096 255\n', new Uint8Array(2 ** 24));
    let taken = 0;
    function* items() {
      for (; ; taken++) yield { bytes: file };
    }
    const batches = decodeBatches(items(), { ...route, resize: { width: 1 }, onError: 'skip', batchSize: 24 });
    expect((await batches.next()).value.shape[0]).toBe(24);
    await pause(300);
    await batches.return();
    expect(taken).toBeLessThanOrEqual(24 + 17);
  },
);

test('a slow source of bytes is asked for the next batch during a training step', async () => {
  let taken = 0;
  async function* items() {
    for (; ; taken++) yield await pause(2).then(() => ({ bytes: numbered(1) }));
  }
  const batches = decodeBatches(items(), { onError: 'skip', batchSize: 20 });
  await batches.next();
  await expect.poll(() => taken).toBeGreaterThanOrEqual(39);
  await batches.return();
});

describe('threads fill whole batches', () => {
  /** Runs 100 batches of 16, and counts the images that the main thread has copied. */
  function copiesFor(options, isBad = 'false') {
    const program = `import { decodeBatches } from 'pnm-wasm/node';
      let copied = 0;
      const prototype = Float32Array.prototype, { set } = prototype;
      prototype.set = function (from, at) { copied += from.length / 400; set.call(this, from, at) };
      const paths = Array.from({ length: 1600 }, (_, index) => (${isBad} ? 'missing' : process.argv[1]));
      for await (const { data } of decodeBatches(paths, { type: 'float32', onError: 'skip', batchSize: 16, threads: 2, ...${JSON.stringify(options)} }));
      console.log(copied);`;
    return runProgram(program, { parameters: [scratch().write('a', bytes('P5 20 20 255\n', new Uint8Array(400)))] });
  }

  test('so the main thread copies only the first image', () => {
    expect([copiesFor({}), copiesFor({ reuse: true })]).toEqual([2, 2]);
  });

  test('after a bad file, it copies only the batches that were under way', () => {
    expect(copiesFor({ readAhead: 127 }, 'index === 100')).toBeLessThan(200);
  });

  test('with reuse, the memory goes back to them, unless the caller has taken it', async () => {
    const items = range(0, 399).map((number) => ({ bytes: numbered(number) }));
    const [lent, seen] = [[], []];
    for await (const { data } of decodeBatches(items, { batchSize: 4, threads: 2, reuse: true, readAhead: 15 })) {
      seen.push(...data);
      lent.push(data);
      if (lent.length % 10 === 0) structuredClone(data, { transfer: [data.buffer] });
    }
    expect(seen).toEqual(range(0, 399));
    expect(lent.filter(({ length }) => length > 0).length).toBeLessThan(10);
  });

  test('a worker that is ended from outside costs no file', () => {
    const count = sized(1000, 5000);
    const program = `import { decodeBatches } from 'pnm-wasm/node';
      const workers = [];
      process.on('worker', (worker) => workers.push(worker));
      let images = 0;
      for await (const { shape } of decodeBatches(Array(${count}).fill(process.argv[1]), { batchSize: 10, threads: 2 })) {
        images += shape[0];
        if (images === ${count / 5}) for (const worker of workers) worker.terminate();
      }
      console.log(images);`;
    expect(runProgram(program, { parameters: [scratch().write('a', numbered(1))] })).toBe(count);
  });
});
