// What a run promises about its memory, its turns and its descriptors, with real threads and files.
import { setTimeout } from 'node:timers/promises';
import { decodeBatches, decodeFiles } from 'pnm-wasm/node';
import { expect, onTestFinished, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { range } from '../support/expect.js';
import { openPipe } from '../support/pipes.js';
import { runProgram } from '../support/programs.js';
import { scratch } from '../support/scratch.js';
import { sized } from '../support/sizes.js';
import { collect } from '../support/streams.js';

const numbered = (number) => bytes(`P2 1 1 65535 ${number} `);
const MEBIBYTE = 2 ** 20;
const grayFile = (mebibytes) => bytes(`P5 1024 ${mebibytes * 1024} 255\n`, new Uint8Array(mebibytes * MEBIBYTE));

test.each(sized(['decodeBatches'], ['decodeFiles', 'decodeBatches']))(
  'a source that refills one buffer gets its own pixels from %s, as threads come up',
  (call) => {
    // The clock runs fast, so that the run soon finds threads worth their while, and takes turns within each image.
    const program = `import os from 'node:os'; import { syncBuiltinESMExports } from 'node:module';
    os.availableParallelism = () => 2;
    syncBuiltinESMExports();
    const now = performance.now.bind(performance);
    performance.now = () => now() * 100;
    const { ${call} } = await import('pnm-wasm/node');
    const file = Buffer.concat([Buffer.from('P5 1920 1080 255\\n'), Buffer.alloc(1920 * 1080)]);
    let [left, wrong] = [Infinity, 0];
    process.on('worker', (worker) => worker.once('online', () => { left = Math.min(left, 500) }));
    function* items() { for (let level = 0; left-- > 0; level++) yield { bytes: file.fill(level % 256, 17), level: level % 256 } }
    for await (const result of ${call}(items(), { resize: { width: 8 }, batchSize: 1 })) {
      const { level } = result.item ?? result.items[0];
      if ((result.image ?? result).data.some((sample) => sample !== level)) wrong++;
    }
    console.log(wrong);`;
    expect(runProgram(program)).toBe(0);
  },
);

test.each([
  ['read ahead', decodeFiles, { readAhead: 1000 }, 2, 64],
  ['sent in groups', decodeBatches, { threads: 2, batchSize: 1 }, 2, 256],
  ...sized([], [['sent one by one', decodeFiles, { threads: 2 }, 3, 256]]),
])('items that are %s count with each copy of their bytes', async (_, call, options, copies, bound) => {
  const file = grayFile(8);
  let [taken, given, mostWaiting] = [0, 0, 0];
  function* items() {
    while (taken < 50) {
      mostWaiting = Math.max(mostWaiting, ++taken - given);
      yield { bytes: file };
    }
  }
  // The item that passes the bound is the last to be taken.
  const expected = Math.ceil((bound * MEBIBYTE) / (file.length * copies));
  for await (const _ of call(items(), { ...options, resize: { width: 1 } })) {
    // Where copying is slow, items pile up only while the loop waits.
    if (mostWaiting < expected) await setTimeout(200);
    given++;
  }
  expect(mostWaiting).toBe(expected);
});

test('failed items may hold 1 GiB, or maxBytes, for each batch', async () => {
  const gray = { bytes: numbered(1) };
  const color = { bytes: bytes('P6 1 1 255\nabcP5 1 1 255\n', new Uint8Array(128 * MEBIBYTE).fill(1)) };
  const run = (items, options) => collect(decodeBatches(items, { onError: 'skip', batchSize: 2, ...options }));
  const failing = (count) => Array(count).fill(color);
  await expect(run([gray, ...failing(8)])).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
    message: expect.stringMatching(/^8 items have failed.*1x1 with 3 channels.*maxBytes/),
  });
  expect(await run([gray, ...failing(8)], { maxBytes: 2 ** 31 })).toHaveLength(1);
  expect(await run([gray, ...failing(7), gray, ...failing(7)])).toHaveLength(2);
});

test('a full batch comes though one file was a pipe, another was bad, and the source waits', async () => {
  const pipe = await openPipe(scratch());
  async function* items() {
    yield* [0, 1, 2, 3].map((number) => ({ bytes: numbered(number) }));
    yield* [
      { bytes: numbered(4) },
      pipe.path,
      { bytes: numbered('bad') },
      { bytes: numbered(6) },
      { bytes: numbered(7) },
    ];
    await new Promise(() => {});
  }
  const batches = decodeBatches(items(), { onError: 'skip', batchSize: 4, threads: 2 });
  onTestFinished(() => batches.return());
  expect([...(await batches.next()).value.data]).toEqual([0, 1, 2, 3]);
  const next = batches.next();
  pipe.writer.end(numbered(5));
  expect([...(await next).value.data]).toEqual([4, 5, 6, 7]);
});

test('a group that cannot become whole, because a bad item takes up room in the queue, is sent as it is', async () => {
  const items = range(0, 11).map((number) => (number === 6 ? {} : { bytes: numbered(number) }));
  const batches = await collect(decodeBatches(items, { onError: 'skip', batchSize: 4, threads: 1, readAhead: 3 }));
  expect(batches.flatMap(({ data }) => [...data])).toEqual(range(0, 11).toSpliced(6, 1));
});

test('the bytes that a dead worker held fail with its end, and its paths are done again', () => {
  const program = `import { decodeBatches } from 'pnm-wasm/node'; import fs from 'node:fs'; import { MessagePort } from 'node:worker_threads';
    let worker;
    process.on('worker', (started) => { worker = started });
    // The first group is moved away, and never arrives.
    const { postMessage } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (message, transfer) {
      if (message.kind !== 'files') return postMessage.call(this, message, transfer);
      MessagePort.prototype.postMessage = postMessage;
      structuredClone(message, { transfer });
      worker.terminate();
    };
    const path = process.argv[1], item = { bytes: fs.readFileSync(path) };
    const { value } = await decodeBatches([path, item, path, item], { onError: 'skip', batchSize: 4, threads: 1 }).next();
    console.log(JSON.stringify([value.shape[0], ...value.errors.map(({ error }) => error.message)]));`;
  const exit = 'The worker exited with code 1';
  expect(runProgram(program, { parameters: [scratch().write('a', numbered(1))] })).toEqual([2, exit, exit]);
});

test('a run reads ahead again after an unrelated call has found no descriptor', () => {
  const program = `import fs from 'node:fs'; import { syncBuiltinESMExports } from 'node:module';
    const { open } = fs;
    let [openedAhead, hasFailed] = [0, false];
    fs.open = (path, flags, done) => {
      if (path === 'package.json' && !hasFailed) return done(Object.assign(new Error('full'), { code: 'EMFILE' }), hasFailed = true);
      openedAhead++;
      open(path, flags, done);
    };
    syncBuiltinESMExports();
    const { decodeFile, decodeFiles } = await import('pnm-wasm/node');
    const crop = { left: 0, top: 0, width: 1, height: 1 };
    let [count, code] = [0];
    for await (const { image } of decodeFiles(Array(100).fill(process.argv[1]), { crop, readAhead: 8 })) {
      count += image.width;
      if (count !== 5) continue;
      code = await decodeFile('package.json').catch((error) => error.code);
      openedAhead = 0;
    }
    console.log(JSON.stringify([code, count, openedAhead > 80]));`;
  expect(runProgram(program, { parameters: [scratch().write('a', grayFile(1))] })).toEqual(['BAD_MAGIC', 100, true]);
});

test('a signal does not close a descriptor while it is being read', () => {
  const program = `import fs from 'node:fs'; import { syncBuiltinESMExports } from 'node:module';
    const { read } = fs;
    const controller = new AbortController();
    let outcome;
    fs.read = (...given) => {
      const done = given.pop();
      controller.abort();
      setTimeout(() => read(...given, (error, count) => done(error, count, outcome = error?.code ?? 'read')), 20);
    };
    syncBuiltinESMExports();
    const { decodeFile } = await import('pnm-wasm/node');
    const name = await decodeFile(process.argv[1], { signal: controller.signal }).catch((error) => error.name);
    console.log(JSON.stringify([name, outcome]));`;
  expect(runProgram(program, { parameters: [scratch().write('a', grayFile(1))] })).toEqual(['AbortError', 'read']);
});

test('a path or bytes of null is absent', async () => {
  const path = scratch().write('a', numbered(1));
  const results = await collect(
    decodeFiles([
      { path, bytes: null },
      { path: null, bytes: numbered(2) },
      { path: null, bytes: null },
    ]),
  );
  expect(results.map(({ path, image, error }) => [path, error?.message ?? image.data[0]])).toEqual([
    [path, 1],
    [undefined, 2],
    [undefined, expect.stringContaining('neither')],
  ]);
});
