import { PnmError } from '../errors.js';
import { fault } from '../faults.js';
import { COMMON, LETTERS, SHORT } from '../generated/spelling.js';

/** An inlined module's bytes. This undoes the spelling that scripts/inline.js explains. */
function unspell(text: string): Uint8Array<ArrayBuffer> {
  const ranks = new Uint8Array(128);
  for (let rank = 0; rank < LETTERS.length; rank++) ranks[LETTERS.charCodeAt(rank)] = rank;
  // The list of common bytes comes first, and then the module.
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let at = 0; at < text.length; length++) {
    let number = ranks[text.charCodeAt(at++)];
    if (number >= SHORT) number = (number - SHORT + 1) * SHORT + ranks[text.charCodeAt(at++)];
    if (length < COMMON) bytes[length] = number;
    else if (number < COMMON) bytes[length] = bytes[number];
    else bytes[length] = number - COMMON;
  }
  return bytes.subarray(COMMON, length);
}

function unavailable(problem: string, remedy: string, cause?: unknown): PnmError {
  const what = fault(problem, remedy, "import 'pnm-wasm/fallback' to run without it");
  return new PnmError('WASM_UNAVAILABLE', what, 0, { cause });
}

export function checkWebAssembly(): void {
  if (typeof WebAssembly === 'undefined') throw unavailable('This runtime has no WebAssembly', 'use one that has');
}

/** Compiles inlined kernels, or says why this runtime cannot. */
export function compile(text: string): WebAssembly.Module {
  const bytes = unspell(text);
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    if (!WebAssembly.validate(bytes))
      throw unavailable('This runtime has no WebAssembly SIMD', 'use one that has', cause);
    const remedy =
      "add 'wasm-unsafe-eval' to the Content-Security-Policy's script-src, pass pnm-wasm/kernels.wasm to init()";
    throw unavailable('Compiling WebAssembly is forbidden', remedy, cause);
  }
}

/** If so many have been made, there is no cap on address space. */
const MANY_MEMORIES = 16;
let memories = 0;

export function createMemory(byteLength: number): WebAssembly.Memory {
  checkWebAssembly();
  const pages = Math.ceil(byteLength / 0x10000);
  try {
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    memories++;
    return memory;
  } catch (cause) {
    const remedy =
      memories < MANY_MEMORIES
        ? 'lift any cap on address space (ulimit -v)'
        : 'use fewer workspaces, since a page has only about 125 memories';
    throw unavailable('WebAssembly cannot reserve its memory', remedy, cause);
  }
}
