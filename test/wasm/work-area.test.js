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
