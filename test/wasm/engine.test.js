import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode, init } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { bytes, text } from '../support/bytes.js';
import { HAS_LIMITS, limited, runProgram } from '../support/programs.js';
import { ROOT } from '../support/scratch.js';
import { sized } from '../support/sizes.js';

const FORBID = 'WebAssembly.Module = function () { throw new WebAssembly.CompileError() };';

test.each([
  ['no WebAssembly', 'delete globalThis.WebAssembly;', 'has no WebAssembly;'],
  ['no SIMD', `${FORBID} WebAssembly.validate = () => false;`, 'SIMD'],
  ['compiling forbidden', FORBID, "'wasm-unsafe-eval'"],
])('with %s, importing and decodeHeader work, and decode says why it cannot', (_, setUp, words) => {
  const program = `${setUp}
    const { decode, decodeHeader } = await import('pnm-wasm');
    const file = Buffer.from('P2 1 1 9 4 ');
    try { decode(file) } catch ({ code, message }) { console.log(JSON.stringify([decodeHeader(file).maxval, code, message])) }`;
  expect(runProgram(program)).toEqual([9, 'WASM_UNAVAILABLE', expect.stringContaining(words)]);
  expect(runProgram(program)[2]).toContain("import 'pnm-wasm/fallback'");
});

const USE_EVERYTHING = `const { createWorkspace, decode, encode, invert } = await import('pnm-wasm');
  const { input, output } = createWorkspace({ inputBytes: 15, outputBytes: 8 });
  input.set(Buffer.from('P2 2 1 9 4 9   '));
  const image = decode(input, { type: 'uint8', color: 'rgba', into: output });
  console.log(JSON.stringify([...output, ...encode(invert(image)).subarray(-2)]));`;
const EVERYTHING = [113, 113, 113, 255, 255, 255, 255, 255, 0, 255];

test.each([
  ['no JIT', '', { flags: ['--jitless'] }],
  ['compiling forbidden', FORBID],
  ...(HAS_LIMITS ? [['a cap on address space', '', { prefix: limited('-v 8000000') }]] : []),
])('with %s, the fallback works, and the Node entry brings it', (_, setUp, options) => {
  for (const entry of ['pnm-wasm/fallback', 'pnm-wasm/node']) {
    expect(runProgram(`${setUp} await import('${entry}'); ${USE_EVERYTHING}`, options)).toEqual(EVERYTHING);
  }
});

test('with the fallback, WebAssembly is still used where it works, and a module is compiled on first use', () => {
  const program = `let count = 0;
    WebAssembly.Module = new Proxy(WebAssembly.Module, { construct: (Real, [bytes]) => (count++, new Real(bytes)) });
    await import('pnm-wasm/fallback');
    const { decode, encode } = await import('pnm-wasm');
    const counts = [count];
    for (const call of [decode, decode, (file) => encode(decode(file))]) counts.push((call(Buffer.from('P1 1 1 0')), count));
    console.log(JSON.stringify(counts));`;
  expect(runProgram(program)).toEqual([0, 1, 1, 2]);
});

test('the fallback satisfies the oracles of the fuzzer', () => {
  const program = `globalThis.WebAssembly = undefined; await import('pnm-wasm/fallback');
    const { runTrial, trialOf } = await import('./test/fuzz/oracles.js');
    let decoded = 0;
    for (let seed = 1; seed <= ${sized(400, 5000)}; seed++) decoded += (await runTrial(trialOf(seed))) === 'decoded';
    console.log(decoded);`;
  expect(runProgram(program)).toBeGreaterThan(sized(140, 2000));
});

test('init takes the exported module, and no other', () => {
  const module = new WebAssembly.Module(readFileSync(join(ROOT, 'dist/kernels.wasm')));
  expect(WebAssembly.Module.imports(module)).toEqual([{ module: 'env', name: 'memory', kind: 'memory' }]);
  expect(() => init(new WebAssembly.Module(bytes('\0asm\x01\0\0\0')))).toThrow(TypeError);
  expect(() => init(new Uint8Array(8))).toThrow('module must be');
  init(module);
  expect(text(encode(decode(bytes('P1 2 1 01'))))).toBe('P4\n2 1\n\x40');
});
