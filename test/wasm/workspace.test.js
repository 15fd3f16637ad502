import { createWorkspace, decode } from 'pnm-wasm';
import { expect, test, vi } from 'vitest';
import { bytes } from '../support/bytes.js';
import { expectSamples, range } from '../support/expect.js';
import { fileOf, MAGICS, randomImage, randomOptions } from '../support/images.js';
import { runProgram } from '../support/programs.js';
import { createRandom } from '../support/random.js';
import { scalarConvert } from '../support/scalar-convert.js';

const random = createRandom(3);

test.each(MAGICS)('%s: kernels change nothing outside the view that they were given', (magic) => {
  for (const width of [...range(1, 70), 3001, 20001]) {
    const image = randomImage(random, {
      magic,
      width,
      height: 3,
      ...(magic === 'P7' && { tupleType: 'CMYK', channels: 4 }),
    });
    const [file, options] = [fileOf(image), randomOptions(random)];
    const { data } = scalarConvert(image, options);
    const { input, output } = createWorkspace({ inputBytes: file.length, outputBytes: data.byteLength + 400 });
    input.set(file);
    output.fill(0xa5);
    const into = new data.constructor(output.buffer, output.byteOffset + 12, data.length);
    expectSamples(decode(input, { ...options, into }).data, data);
    expectSamples(input, file);
    expect(output.fill(0xa5, 12, 12 + data.byteLength).findIndex((byte) => byte !== 0xa5)).toBe(-1);
  }
});

test('a frame is not copied into or out of WebAssembly memory, but for its last pixels', () => {
  const file = bytes('P6 1920 1080 255\n', new Uint8Array(1920 * 1080 * 3));
  const { input, output } = createWorkspace({ inputBytes: file.length, outputBytes: 1920 * 1080 * 4 });
  input.set(file);
  const set = vi.spyOn(Object.getPrototypeOf(Uint8Array.prototype), 'set');
  decode(input, { color: 'rgba', into: output });
  const copied = set.mock.calls.reduce((sum, [source]) => sum + source.length, 0);
  set.mockRestore();
  expect(output.at(-1)).toBe(255);
  expect(copied).toBeLessThan(1200 * (3 + 4));
});

test.each([
  ['P6', { planar: true }],
  ['P5', { planar: true, color: 'rgb' }],
  ['PF', {}],
  ['Pf', { type: 'uint8' }],
])('%s with %j is written in place', (magic, options) => {
  const image = randomImage(random, { magic, width: 700, height: 40, maxval: 255 });
  const [file, { data }] = [fileOf(image), scalarConvert(image, options)];
  const { input, output } = createWorkspace({ inputBytes: file.length, outputBytes: data.byteLength });
  input.set(file);
  const into = new data.constructor(output.buffer, output.byteOffset, data.length);
  const set = vi.spyOn(Object.getPrototypeOf(Uint8Array.prototype), 'set');
  decode(input, { ...options, into });
  const copies = set.mock.calls.length;
  set.mockRestore();
  expect(copies).toBe(0);
  expectSamples(into, data);
});

test('an output that ends where the input begins does not spoil it', () => {
  const { input } = createWorkspace({ inputBytes: 19, outputBytes: 0 });
  input.set(bytes('P5 2 1 4095\n\x0f\xff\xff\xff'), 2);
  expect(() => decode(input.subarray(2), { type: 'uint8', into: input.subarray(0, 2) })).toThrow('column 1 is 65535');
});

test('a truncated frame shows zeros, not the frame before it', () => {
  const { input, output } = createWorkspace({ inputBytes: 1000, outputBytes: 600 });
  const file = bytes('P5 600 1 100\n', 'd'.repeat(600));
  input.set(file);
  const options = { type: 'uint8', mode: 'recover', into: output };
  expect([...new Set(decode(input.subarray(0, file.length), options).data)]).toEqual([255]);
  expect([...new Set(decode(input.subarray(0, 13 + 7), options).data.subarray(7))]).toEqual([0]);
});

test('overlap and wrong sizes are refused', () => {
  const { input } = createWorkspace({ inputBytes: 20, outputBytes: 0 });
  input.set(bytes('P5 2 1 255\nAB'));
  expect(() => decode(input, { into: input.subarray(18) })).toThrow('into overlaps the input');
  expect(() => createWorkspace({ inputBytes: 1 })).toThrow('outputBytes');
  expect(() => createWorkspace({ inputBytes: 2 ** 31, outputBytes: 2 ** 31 })).toThrow(RangeError);
});

test('a dropped workspace is collected, and one with a view left still works', () => {
  const program = `import { createWorkspace, decode } from 'pnm-wasm';
    const use = (input) => (input.set(Buffer.from('P2 1 1 3 1 ')), decode(input, { type: 'uint8' }).data[0]);
    const make = () => createWorkspace({ inputBytes: 11, outputBytes: 1e6 }).input;
    const kept = make();
    const dropped = ((input) => (use(input), new WeakRef(input.buffer)))(make());
    await new Promise((resolve) => setTimeout(resolve));
    gc();
    console.log(JSON.stringify([!dropped.deref(), use(kept)]));`;
  expect(runProgram(program, { flags: ['--expose-gc'] })).toEqual([true, 85]);
});
