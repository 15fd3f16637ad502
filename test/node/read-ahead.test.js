import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { transform } from 'pnm-wasm';
import { decodeBatches, decodeFile, decodeFileSync, decodeFiles } from 'pnm-wasm/node';
import { describe, expect, test } from 'vitest';
import { StorageWatch } from '../../src/node/batch/storage-watch.ts';
import { bytes } from '../support/bytes.js';
import { expectSamples, range } from '../support/expect.js';
import { fileOf, randomImage } from '../support/images.js';
import { limited, runProgram } from '../support/programs.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { sized } from '../support/sizes.js';
import { collect } from '../support/streams.js';

const random = createRandom(23);
const grayFile = (side, level = 0) => bytes(`P5 ${side} ${side} 255\n`, new Uint8Array(side * side).fill(level));

function outcomeOf(action) {
  try {
    return action();
  } catch (error) {
    return error.code;
  }
}

test.each([600, 700])(
  'a file that is rewritten before its turn, %i wide, is not mixed with its old self',
  async (width) => {
    const flat = (side, sample) => bytes(`P5 ${side} 600 255\n`, new Uint8Array(side * 600).fill(sample));
    const folder = scratch({ first: flat(600, 1), second: flat(600, 1) });
    const crop = { left: 0, top: 0, width: 600, height: 20 };
    const results = decodeFiles([folder.at('first'), folder.at('second')], { crop, readAhead: 2 });
    await results.next();
    await new Promise((resolve) => setTimeout(resolve, 100));
    folder.write('second', flat(width, 2));
    const { header, data } = (await results.next()).value.image;
    await results.return();
    expect([header.width, ...new Set(data)]).toEqual([width, 2]);
  },
);

/** Gives each of the `files`, and how it is `stored`: every fourth is packed. */
function filesOfEveryKind() {
  const files = [9, 600, 20, 400, 9, 900].flatMap((width) =>
    ['P2', 'P4', 'P5', 'P6', 'PF'].map((magic) => fileOf(randomImage(random, { magic, width, height: 130 }))),
  );
  files.splice(7, 0, files[8].slice(0, -70000), files[2].slice(0, -500), bytes(''));
  return { files, stored: files.map((file, index) => (index % 4 === 1 ? gzipSync(file) : file)) };
}

/** At full size, each test makes files of its own. */
const SHARED_FILES = sized(filesOfEveryKind(), undefined);

describe.each(sized([0, 100], [0, 3, 100]))('with readAhead: %s', (readAhead) => {
  const crop = { left: 1, top: 2, width: 3, height: 4 };
  test.each([{}, { color: 'rgba', type: 'uint8' }, { mode: 'recover' }, { crop }, { range: 'auto' }])(
    'files of every kind and size give what transform gives, lent or not, with %o',
    async (options) => {
      const { files, stored } = SHARED_FILES ?? filesOfEveryKind();
      const folder = scratch();
      const paths = stored.map((file, index) => folder.write(`${index}`, file));
      for (const reuse of [false, true]) {
        let index = 0;
        for await (const { path, image, error } of decodeFiles(paths, { ...options, readAhead, reuse })) {
          const expected = outcomeOf(() => transform(files[index], options).data);
          if (error) expect(error).toMatchObject({ code: expected, path });
          else expectSamples(image.data, expected);
          expect(path).toBe(paths[index++]);
        }
        expect(index).toBe(files.length);
      }
    },
  );

  test('just so many paths are taken ahead, also while the caller waits', async () => {
    const path = scratch().write('a', grayFile(4));
    let taken = 0;
    async function* paths() {
      for (;;) {
        taken++;
        yield path;
      }
    }
    const results = decodeFiles(paths(), { readAhead });
    await results.next();
    await new Promise((resolve) => setTimeout(resolve, 100));
    expect(taken).toBe(1 + readAhead);
    await results.return();
  });
});

test('reuse lends one memory, and survives its transfer', () => {
  const folder = scratch();
  const parameters = [5, 5, 5, 400, 400, 5].map((side, level) => folder.write(`${level}`, grayFile(side, level)));
  const program = `import { decodeFiles } from 'pnm-wasm/node';
    const buffers = [], seen = [];
    for await (const { image } of decodeFiles(process.argv.slice(1), { reuse: true })) {
      buffers.push(image.data.buffer);
      seen.push([image.data.length, image.data.at(-1), buffers.indexOf(image.data.buffer)]);
      if (buffers.length === 2) structuredClone(image.data, { transfer: [image.data.buffer] });
    }
    console.log(JSON.stringify(seen));`;
  expect(runProgram(program, { parameters })).toEqual([
    [25, 0, 0],
    [25, 1, 0],
    [25, 2, 2],
    [160000, 3, 3],
    [160000, 4, 3],
    [25, 5, 3],
  ]);
});

test('what was lent last stays whole after a break, and while another run goes on', async () => {
  const folder = scratch();
  const paths = [1, 2].map((level) => folder.write(`${level}`, grayFile(300, level)));
  const files = decodeFiles([paths[0]], { reuse: true });
  const { image } = (await files.next()).value;
  await files.return();
  const batch = (await decodeBatches([paths[0], paths[0]], { reuse: true, batchSize: 3 }).next()).value;
  await collect(decodeFiles([paths[1]], { reuse: true }));
  expect([image.data[0], batch.data[0]]).toEqual([1, 1]);
});

describe.each([{}, { reuse: true }, { readAhead: 4 }, { threads: 2, reuse: true }])('batches with %o', (options) => {
  test('a file that fails half way leaves nothing in its slot, and maxvals tells white from white', async () => {
    const word = (level) => [level >> 8, level & 255];
    const file = (maxval, ...levels) => bytes(`P5 2 1 ${maxval}\n`, levels.flatMap(word));
    const files = [file(4095, 1, 2), file(4095, 9, 5000), file(65535, 3, 4), file(999, 5, 6), file(999, 9)];
    const folder = scratch();
    const seen = [];
    const paths = files.map((contents, index) => folder.write(`${index}`, contents));
    for await (const { data, maxvals, errors } of decodeBatches(paths, { ...options, onError: 'skip', batchSize: 2 })) {
      seen.push([[...data], maxvals, errors.length]);
    }
    expect(seen).toEqual([
      [[1, 2, 3, 4], [4095, 65535], 1],
      [[5, 6], [999], 1],
    ]);
  });

  test('a batch of any size holds just its images', async () => {
    const folder = scratch();
    const side = sized(450, 4500);
    const paths = range(0, 4).map((level) => folder.write(`${level}`, grayFile(side, level)));
    const [{ data, shape }] = await collect(decodeBatches(paths, { ...options, type: 'float32', batchSize: Infinity }));
    expect(shape).toEqual([5, side, side, 1]);
    expect(range(1, 5).map((count) => Math.round(data[count * side ** 2 - 1] * 255))).toEqual(range(0, 4));
    if (!options.reuse) expect(data.buffer.byteLength).toBe(data.byteLength);
  });
});

test('batches that are not lent stay as they were', async () => {
  const folder = scratch();
  const paths = range(0, 5).map((level) => folder.write(`${level}`, grayFile(1, level)));
  const batches = await collect(decodeBatches(paths, { batchSize: 2 }));
  expect(batches.flatMap(({ data }) => [...data])).toEqual(range(0, 5));
});

test('an error names its file', async () => {
  const folder = scratch({ cut: 'P5 2 1 255\nA', 'folder/a': '' });
  for (const [name, code] of [
    ['cut', 'TRUNCATED'],
    ['folder', 'EISDIR'],
  ]) {
    const expected = { code, path: folder.at(name) };
    await expect(decodeFile(pathToFileURL(folder.at(name)))).rejects.toMatchObject(expected);
    expect(() => decodeFileSync(folder.at(name))).toThrow(expect.objectContaining(expected));
    for (const threads of [0, 1]) {
      expect((await collect(decodeFiles([folder.at(name)], { threads })))[0].error).toMatchObject(expected);
    }
  }
  const signal = AbortSignal.abort();
  await expect(decodeFile(folder.at('cut'), { signal })).rejects.not.toHaveProperty('path');
});

test.each([
  [{ readAhead: -1 }, 'readAhead'],
  [{ reuse: 1 }, 'reuse'],
  [{ reuse: true, map: 'map.js' }, 'reuse cannot be used with map'],
])('%o is refused at once', (options, words) => {
  expect(() => decodeFiles([], options)).toThrow(words);
});

test('storage is slow after three slow files in a row, until one that is timed is fast', () => {
  const watch = new StorageWatch();
  const verdicts = [1, 1, 0.01, 1, 1, 1].map((milliseconds) => {
    watch.record(milliseconds, 1000);
    return watch.isSlow;
  });
  expect(verdicts).toEqual([false, false, false, false, false, true]);
  const spells = [1, 1, 0.01].map((milliseconds) => {
    let files = 0;
    for (; watch.isSlow; files++) watch.countUntimed();
    watch.record(milliseconds, 1000);
    return files;
  });
  expect(spells).toEqual([256, 1024, 4096]);
  expect(watch.isSlow).toBe(false);
});

// Only Linux's /proc says what a process has open, and how much it has read.
describe.skipIf(process.platform !== 'linux')('as the system sees it', () => {
  const PROBES = `import { decodeBatches, decodeFiles } from 'pnm-wasm/node'; import fs from 'node:fs';
    import { setTimeout } from 'node:timers/promises';
    const openCount = () => fs.readdirSync('/proc/self/fd').length;
    const mebibytesRead = () => /rchar: (\\d+)/.exec(fs.readFileSync('/proc/self/io'))[1] / 2 ** 20;
    const until = async (holds) => { while (!holds()) await setTimeout(2) };
    const isAtRest = () => !process.getActiveResourcesInfo().includes('FSReqCallback');
    const paths = Array(200).fill(process.argv[1]), crop = { left: 0, top: 0, width: 9, height: 9 };`;
  const measure = (program, side, options) =>
    runProgram(PROBES + program, { parameters: [scratch().write('a', grayFile(side))], ...options });

  test('what is read ahead is bounded in bytes, and a crop reads next to nothing', () => {
    const program = `const counts = [];
      for (const options of [{}, { crop }]) {
        const [open, read] = [openCount(), mebibytesRead()];
        for await (const _ of decodeFiles(paths, { ...options, readAhead: 199 })) {
          await until(isAtRest);
          counts.push(Math.round(mebibytesRead() - read), openCount() - open);
          break;
        }
      }
      console.log(JSON.stringify(counts));`;
    expect(measure(program, 2000)).toEqual([61, 0, 0, 16]);
  });

  test('a break or an abort leaves nothing open, even if nobody asks again', () => {
    const program = `const left = [];
      await decodeFiles(paths.slice(0, 1), { threads: 1 }).next().then(() => process.stdout.write(''));
      const open = openCount();
      for (const options of [{ crop, readAhead: 50 }, { readAhead: 50 }, { threads: 4 }, { threads: 2, crop, readAhead: 50 }]) {
        for (let run = 0; run < ${sized(1, 5)}; run++) for await (const _ of decodeFiles(paths, options)) break;
        for await (const _ of decodeFiles(paths.slice(0, 2), options));
        left.push(openCount() - open);
        const controller = new AbortController();
        await decodeFiles(paths, { ...options, signal: controller.signal }).next();
        controller.abort();
        for (let tries = 0; tries < 500 && openCount() > open; tries++) await setTimeout(10);
        left.push(openCount() - open);
      }
      console.log(JSON.stringify(left));`;
    expect(measure(program, 500)).toEqual(Array(8).fill(0));
  });

  test('a shortage of descriptors costs no file', () => {
    const program = `process.stdout.write('');
      await decodeFiles(paths).next();
      const hoard = [];
      try { for (;;) hoard.push(fs.openSync('package.json')) } catch {}
      for (const fd of hoard.slice(0, 3)) fs.closeSync(fd);
      let good = 0;
      for await (const { image } of decodeFiles(paths, { crop, readAhead: 50 })) if (image) good++;
      console.log(good);`;
    expect(measure(program, 500, { prefix: limited('-n 64') })).toBe(200);
  });

  test('on slow storage the next batch is read while the caller waits, with no option', () => {
    const program = `const { openSync } = fs;
      fs.openSync = (...given) => (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2), openSync(...given));
      (await import('node:module')).syncBuiltinESMExports();
      const read = mebibytesRead();
      for await (const _ of decodeBatches(paths, { batchSize: 33 })) {
        await until(isAtRest);
        console.log(Math.floor((mebibytesRead() - read) * 4));
        break;
      }`;
    // Each file is a quarter of a mebibyte.
    expect(measure(program, 512)).toBeGreaterThanOrEqual(66);
  });
});
