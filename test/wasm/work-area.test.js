import { expect, test } from 'vitest';
import { WorkArea } from '../../src/wasm/work-area.ts';
import { runProgram } from '../support/programs.js';
import { createRandom } from '../support/random.js';

test('live regions never overlap, however they come and go', () => {
  const random = createRandom(1);
  const live = [];
  for (let step = 0; step < 400; step++) {
    if (live.length > 0 && random.chance(0.45)) {
      const [{ area }] = live.splice(random.between(0, live.length - 1), 1);
      area.close();
      continue;
    }
    const length = 64 * random.between(1, 50_000);
    const area = new WorkArea(length);
    const overlaps = (other) =>
      other.area.engine === area.engine && other.area.start < area.start + length && area.start < other.end;
    expect([live.some(overlaps), area.start + length <= area.engine.bytes.length]).toEqual([false, true]);
    live.push({ area, end: area.start + length });
  }
  for (const { area } of live) area.close();
});

/** Counts the WebAssembly memories that a program makes, and their bytes. */
const COUNTING = `import { transform, transformFrom } from 'pnm-wasm'; import { setTimeout } from 'node:timers/promises';
  const memories = [];
  WebAssembly.Memory = class extends WebAssembly.Memory {
    constructor(size) { super(size); memories.push(size.initial * 65536); }
  };
  const start = Buffer.concat([Buffer.from('P6 6000 4000 255\\n'), Buffer.alloc(1000)]);
  const stalled = () => new ReadableStream({ start: (stream) => stream.enqueue(start) });`;

test.each([
  ['dropped', 'transformFrom(stalled(), options); await setTimeout(1); gc(); await setTimeout(1);'],
  ['failed', 'try { transform(start, options) } catch {}'],
])('a job that has %s holds nothing', (_, job) => {
  const program = `${COUNTING} const options = { resize: { width: 128, filter: 'bicubic' } };
    for (let count = 0; count < 60; count++) { ${job} }
    console.log(memories.length);`;
  expect(runProgram(program, { flags: ['--expose-gc'] })).toBeLessThanOrEqual(2);
});

test('stalled uploads stay within their limits, in few memories', () => {
  const program = `${COUNTING} const errors = [];
    const uploads = Array.from({ length: 100 }, stalled);
    for (const upload of uploads) transformFrom(upload, { resize: { width: 64 }, maxBytes: 2 ** 20 }).catch((error) => errors.push(error.message));
    await setTimeout(200);
    const bytes = memories.reduce((sum, size) => sum + size) + process.memoryUsage().arrayBuffers;
    console.log(JSON.stringify({ errors, count: memories.length, mebibytes: bytes / 2 ** 20, uploads: uploads.length }));`;
  const { errors, count, mebibytes } = runProgram(program);
  expect(errors).toEqual([]);
  expect(count).toBeLessThan(8);
  expect(mebibytes).toBeLessThan(100);
});

test('a cancelled pngStream lets go at once', () => {
  const program = `${COUNTING} import { pngStream } from 'pnm-wasm/png';
    // So that the collector cannot do it.
    globalThis.FinalizationRegistry = class { register() {} unregister() {} };
    const file = Buffer.concat([Buffer.from('P5 6000 400 255\\n'), Buffer.alloc(24e5)]);
    for (let count = 0; count < 40; count++) {
      const reader = pngStream(file, { resize: { width: 20000, height: 20000 } }).getReader();
      await reader.read();
      await reader.cancel();
    }
    console.log(memories.length);`;
  expect(runProgram(program)).toBe(2);
});

test('a job that was closed is not freed again when it is collected', () => {
  const program = `${COUNTING} const file = (level) => Buffer.concat([Buffer.from('P5 9 9 255\\n'), Buffer.alloc(81, level)]);
    const options = { resize: { width: 1 } };
    transform(file(1), options);
    let source;
    const waiting = transformFrom(new ReadableStream({ start: (stream) => (source = stream).enqueue(file(2).subarray(0, 60)) }), options);
    await setTimeout(1); gc(); await setTimeout(1);
    transform(file(3), options);
    source.enqueue(file(2).subarray(60));
    source.close();
    console.log((await waiting).data[0]);`;
  expect(runProgram(program, { flags: ['--expose-gc'] })).toBe(2);
});

test('a further engine goes once it is empty, in whatever order its parts are freed', () => {
  const parts = [2 ** 26, 2 ** 25, 2 ** 24 + 64, 2 ** 24 + 64].map((length) => new WorkArea(length));
  for (const index of [1, 3, 2]) parts[index].close();
  expect(parts[3].engine === parts[1].engine).toBe(true);
  expect(new WorkArea(2 ** 25).engine === parts[1].engine).toBe(false);
});
