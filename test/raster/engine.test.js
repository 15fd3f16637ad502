import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode, init } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { bytes, text } from '../support/bytes.js';
import { runProgram } from '../support/programs.js';
import { ROOT } from '../support/scratch.js';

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
});

test('init takes the exported module, and no other', () => {
  const module = new WebAssembly.Module(readFileSync(join(ROOT, 'dist/kernels.wasm')));
  expect(WebAssembly.Module.imports(module)).toEqual([{ module: 'env', name: 'memory', kind: 'memory' }]);
  expect(() => init(new WebAssembly.Module(bytes('\0asm\x01\0\0\0')))).toThrow(TypeError);
  expect(() => init(new Uint8Array(8))).toThrow('module must be');
  init(module);
  expect(text(encode(decode(bytes('P1 2 1 01'))))).toBe('P4\n2 1\n\x40');
});
