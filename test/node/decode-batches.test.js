import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { transform } from 'pnm-wasm';
import { decodeBatches, decodeFile, decodeFileSync, decodeFiles } from 'pnm-wasm/node';
import { describe, expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { expectSamples, range } from '../support/expect.js';
import { fileOf, randomImage } from '../support/images.js';
import { runProgram } from '../support/programs.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { collect } from '../support/streams.js';

const random = createRandom(32);
const TENSOR = {
  resize: { width: 5, height: 4 },
  color: 'rgb',
  normalize: { mean: [0.1, 0.2, 0.3], std: 2 },
  planar: true,
};

describe.each([undefined, 0, 2])('with threads: %s', (threads) => {
  test('mixed files become NCHW batches, and bad ones take no slot', async () => {
    const folder = scratch();
    const files = ['P1', 'P2', 'P4', 'P5', 'P6', 'PF', 'P3'].map((magic) => fileOf(randomImage(random, { magic })));
    const paths = files.map((file, index) => folder.write(`${index}`, file));
    const [missing, cut] = [folder.at('missing'), folder.write('cut', 'P5 9 9 9 ')];
    const batches = await collect(
      decodeBatches([missing, ...paths, cut], { ...TENSOR, threads, onError: 'skip', batchSize: 3 }),
    );
    expect(batches.map(({ shape }) => shape)).toEqual([3, 3, 1].map((count) => [count, 3, 4, 5]));
    expect(batches.flatMap((batch) => batch.paths)).toEqual(paths);
    expect(batches.map(({ errors }) => errors.map(({ error }) => error.code))).toEqual([['ENOENT'], [], ['TRUNCATED']]);
    expectSamples(
      Float32Array.from(batches.flatMap(({ data }) => [...data])),
      Float32Array.from(files.flatMap((file) => [...transform(file, TENSOR).data])),
    );
  });

  test('a file that the options or the first image do not fit costs only itself', async () => {
    const folder = scratch({
      a: 'P2 2 1 9 1 2 ',
      small: 'P2 1 1 9 1 ',
      deep: 'P2 2 1 999 1 2 ',
      color: 'P3 2 1 9 1 2 3 4 5 6 ',
    });
    const crop = { left: 1, top: 0, width: 1, height: 1 };
    const batches = await collect(
      decodeBatches(['a', 'small', 'deep', 'color'].map(folder.at), { crop, threads, onError: 'skip', batchSize: 1 }),
    );
    expect(batches.map(({ shape, data }) => [shape, [...data]])).toEqual([
      [[1, 1, 1, 1], [2]],
      [[0, 1, 1, 1], []],
    ]);
    expect(batches[1].errors.map(({ error }) => `${error}`)).toEqual([
      expect.stringMatching(/^RangeError: crop/),
      expect.stringContaining('in a Uint16Array, but the first'),
      expect.stringContaining('with 3 channels'),
    ]);
  });

  test('a signal stops it', async () => {
    const paths = Array(1e6).fill(scratch().write('a', 'P1 1 1 0'));
    const batches = decodeBatches(paths, { ...TENSOR, threads, batchSize: 9, signal: AbortSignal.timeout(50) });
    await expect(collect(batches)).rejects.toMatchObject({ name: 'TimeoutError' });
  });
});

test('a long run of resizes moves to threads, and loses no file on the way', () => {
  const path = scratch().write('large', `P2 1000 1000 65535\n${'51234 817 40096 9325 '.repeat(25e4)}`);
  const program = `import { decodeFiles } from 'pnm-wasm/node'; import os from 'node:os';
    let [workers, taken, given] = [0, 0, 0];
    process.on('worker', () => workers++);
    function* paths() { for (; taken < 2000 && (!workers || taken % 20); taken++) yield process.argv[1] }
    for await (const { image } of decodeFiles(paths(), { resize: { width: 1 } })) given += image.width;
    console.log(JSON.stringify([workers > 0 || os.availableParallelism() < 2, taken - given]));`;
  expect(runProgram(program, { parameters: [path] })).toEqual([true, 0]);
});

test('mistakes are thrown at once', () => {
  expect(() => decodeBatches([], {})).toThrow('batchSize');
  expect(() => decodeBatches([], { batchSize: 1, map: 'map.js' })).toThrow('map');
  expect(() => decodeBatches([], { batchSize: 1, resize: {} })).toThrow('resize');
});

test('the file calls transform, and read a file twice for an automatic range', async () => {
  const file = fileOf(randomImage(random, { magic: 'PF', width: 300, height: 200 }));
  const options = { range: 'auto', resize: { width: 20 }, type: 'uint8', maxBytes: 50000 };
  const path = scratch().write('a', file);
  const [{ image }] = await collect(decodeFiles([path], options));
  for (const result of [image, decodeFileSync(path, options), await decodeFile(path, options)])
    expect(result).toEqual(transform(file, options));
});

// Only Linux's /proc says how much a process has read.
test.skipIf(process.platform !== 'linux')('a crop of a 1 GB file reads only its rows', () => {
  const [head, side] = ['P5 32768 32768 255\n', 32768];
  const path = scratch().write('huge', head);
  const fd = openSync(path, 'r+');
  ftruncateSync(fd, head.length + side * side);
  writeSync(fd, bytes(range(1, 3)), 0, 3, head.length + 20000 * side + 9000);
  closeSync(fd);
  const program = `import { decodeFile, decodeFileSync } from 'pnm-wasm/node'; import fs from 'node:fs';
    const read = () => +/rchar: (\\d+)/.exec(fs.readFileSync('/proc/self/io'))[1];
    const results = [];
    for (const call of [decodeFile, decodeFileSync]) {
      const before = read();
      const { data } = await call(process.argv[1], { crop: { left: 9000, top: 20000, width: 512, height: 512 } });
      results.push([data[2], Math.floor((read() - before) / 2 ** 20)]);
    }
    console.log(JSON.stringify(results));`;
  expect(runProgram(program, { parameters: [path] })).toEqual([
    [3, 16],
    [3, expect.toSatisfy((mebibytes) => mebibytes <= 16)],
  ]);
});

describe.each([0, 2])('with %i threads', (threads) => {
  const GRAY = 'P5 1 1 255\nA';

  test('the first file that takes no slot ends the run, after the full batches before it', async () => {
    const folder = scratch({ gray: GRAY, color: 'P6 1 1 255\nabc' });
    for (const name of ['color', 'missing']) {
      const item = { path: folder.at(name), label: 7 };
      const batches = decodeBatches([...Array(3).fill(folder.at('gray')), item, folder.at('gray')], {
        threads,
        batchSize: 2,
      });
      expect((await batches.next()).value.shape).toEqual([2, 1, 1, 1]);
      const error = await batches.next().catch((thrown) => thrown);
      expect([error.path, error.item === item]).toEqual([item.path, true]);
    }
  });

  test('a Buffer as a path holds up no full batch', async () => {
    const path = scratch().write('a', GRAY);
    async function* paths() {
      yield* [path, path, path, path, path, Buffer.from(path), path, path];
      await new Promise(() => {});
    }
    const batches = decodeBatches(paths(), { threads, batchSize: 4 });
    expect([(await batches.next()).value.shape[0], (await batches.next()).value.shape[0]]).toEqual([4, 4]);
    await batches.return();
  });

  test('a generator may abort its own run, and is closed', async () => {
    const controller = new AbortController();
    let isClosed = false;
    function* items() {
      try {
        controller.abort(new Error('enough'));
        yield { bytes: Buffer.from(GRAY) };
      } finally {
        isClosed = true;
      }
    }
    await expect(collect(decodeBatches(items(), { threads, batchSize: 1, signal: controller.signal }))).rejects.toThrow(
      'enough',
    );
    expect(isClosed).toBe(true);
  });

  test('an aborted run does not wait for a clean-up that stalls', async () => {
    const controller = new AbortController();
    async function* items() {
      try {
        for (;;) yield { bytes: Buffer.from(GRAY) };
      } finally {
        await new Promise(() => {});
      }
    }
    const batches = decodeBatches(items(), { threads, batchSize: 1, readAhead: 0, signal: controller.signal });
    await batches.next();
    controller.abort(new Error('enough'));
    await expect(batches.next()).rejects.toThrow('enough');
  });
});
