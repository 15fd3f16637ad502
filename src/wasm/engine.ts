import { SCRATCH_BYTES, SLACK } from './constants.js';
import { compile, createMemory } from './module.js';

/** One memory, which never grows, and the kernels that have been started on it. */
export interface Engine {
  /** A `WebAssembly.Memory`, which users' types may lack. Missing where the fallback took an ordinary buffer. */
  memory: object | undefined;
  buffer: ArrayBuffer;
  bytes: Uint8Array;
  words: Uint32Array;
  kernels: Record<string, unknown>;
}

/** For each capability's name, what makes its kernels in plain TypeScript. */
export type Twins = Record<string, (buffer: ArrayBuffer) => unknown>;

/** A module for each capability's name, or null where compiling failed and the twins took over. */
let modules: Record<string, WebAssembly.Module | null> = {};
/** Given to `init`: it has the kernels of every capability. */
let adopted: WebAssembly.Module | undefined;
let twins: Twins | undefined;
let lacksMemory = false;
let shared: Engine | undefined;
let workspaces: WeakMap<ArrayBufferLike, Engine> | undefined;

function startEngine(byteLength: number): Engine {
  let memory: WebAssembly.Memory | undefined;
  try {
    if (!lacksMemory) memory = createMemory(byteLength);
  } catch (error) {
    if (!twins) throw error;
    // Each attempt costs several garbage collections.
    lacksMemory = !shared?.memory;
  }
  const buffer = memory?.buffer ?? new ArrayBuffer(Math.ceil(byteLength / 16) * 16);
  return { memory, buffer, bytes: new Uint8Array(buffer), words: new Uint32Array(buffer), kernels: {} };
}

function startKernels({ memory, buffer }: Engine, name: string, code: string): unknown {
  try {
    if (memory && modules[name] !== null) {
      modules[name] ??= adopted ?? compile(code);
      return new WebAssembly.Instance(modules[name], { env: { memory: memory as WebAssembly.Memory } }).exports;
    }
  } catch (error) {
    if (!twins) throw error;
    modules[name] = null;
  }
  return twins?.[name](buffer);
}

/** A capability's kernels on an engine. Its inlined `code` is compiled on first use. */
export function kernelsOn<Kernels>(engine: Engine, name: string, code: string): Kernels {
  engine.kernels[name] ??= startKernels(engine, name, code);
  return engine.kernels[name] as Kernels;
}

/** The engine that can reach these arrays without a copy, else the shared one. */
export function engineFor(output?: ArrayBufferView, input?: ArrayBufferView): Engine {
  const own = workspaces && ((output && workspaces.get(output.buffer)) || (input && workspaces.get(input.buffer)));
  shared ??= startEngine(SCRATCH_BYTES);
  return own || shared;
}

/** The shared engine, if anything has needed it yet. */
export function startedEngine(): Engine | undefined {
  return shared;
}

/** An engine with room for arrays after its window. It lives for as long as a view of it does. */
export function createEngine(extraBytes: number): Engine {
  const engine = startEngine(SCRATCH_BYTES + extraBytes + SLACK);
  workspaces ??= new WeakMap();
  workspaces.set(engine.buffer, engine);
  return engine;
}

export function adoptModule(module: object): void {
  adopted = module;
  modules = {};
  if (shared) shared.kernels = {};
}

export function adoptTwins(given: Twins): void {
  twins = given;
}
