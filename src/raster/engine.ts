import { PnmError } from '../errors.js';
import { DECODING } from '../generated/kernels.js';
import type { Kernels } from './kernels.js';
import { compile } from './module.js';

/** The kernels and one memory. */
export interface Engine {
  kernels: Kernels;
  memory: WebAssembly.Memory;
  buffer: ArrayBuffer;
  bytes: Uint8Array;
  words: Uint32Array;
}

export const SLACK = 128;
/** The most bytes that a strip has at any stage. */
export const STRIP = 0x20000;

// The window: the kernels' own 16 KiB, then four areas of a strip and its slack each, then the landing.
// Literals, because bundlers will not drop a computed constant.
export const INPUT = 0x4000;
export const FIRST_SCRATCH = 0x24100;
export const SECOND_SCRATCH = 0x44200;
/** Parsed plain samples, on their way into the strip loop. */
export const PARSED = 0x64300;
/** Where a synchronous source may put its bytes. */
export const LANDING = 0x84400;
/** Whole pixels of every common kind. */
export const LANDING_BYTES = 0x18000;
export const WINDOW_BYTES = 0xa0000;

let compiled: WebAssembly.Module | undefined;
let shared: Engine | undefined;
let workspaces: WeakMap<ArrayBufferLike, Engine> | undefined;

function createMemory(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (cause) {
    const message = 'WebAssembly cannot reserve its memory, as under a cap on address space; raise ulimit -v';
    throw new PnmError('WASM_UNAVAILABLE', message, 0, { cause });
  }
}

function instantiate(module: WebAssembly.Module, byteLength: number): Engine {
  const memory = createMemory(Math.ceil(byteLength / 0x10000));
  const kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels;
  const { buffer } = memory;
  return { kernels, memory, buffer, bytes: new Uint8Array(buffer), words: new Uint32Array(buffer) };
}

/** The engine that can reach these arrays without a copy, else the shared one. */
export function engineFor(output?: ArrayBufferView, input?: ArrayBufferView): Engine {
  const own = workspaces && ((output && workspaces.get(output.buffer)) || (input && workspaces.get(input.buffer)));
  compiled ??= compile(DECODING);
  shared ??= instantiate(compiled, WINDOW_BYTES);
  return own || shared;
}

/** The shared engine, if anything has needed it yet. */
export function startedEngine(): Engine | undefined {
  return shared;
}

/** An engine with room for the caller's arrays after its window. It lives for as long as a view of it does. */
export function createEngine(extraBytes: number): Engine {
  compiled ??= compile(DECODING);
  const engine = instantiate(compiled, WINDOW_BYTES + extraBytes);
  workspaces ??= new WeakMap();
  workspaces.set(engine.buffer, engine);
  return engine;
}

export function adoptModule(module: WebAssembly.Module): void {
  shared = instantiate(module, WINDOW_BYTES);
  compiled = module;
}
