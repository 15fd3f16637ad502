import { SCRATCH_BYTES, SLACK } from './constants.js';
import { compile, createMemory } from './module.js';

/** One memory, which never grows, and the kernels that have been started on it. */
export interface Engine {
  /** Missing where the fallback had to take an ordinary buffer. */
  memory: WebAssembly.Memory | undefined;
  buffer: ArrayBuffer;
  bytes: Uint8Array;
  words: Uint32Array;
  kernels: Record<string, unknown>;
}

/** For each capability's name, what makes its kernels in plain TypeScript. */
export type Twins = Record<string, (buffer: ArrayBuffer) => unknown>;

/** The compiled module of each capability that has been used. */
const modules = new Map<string, WebAssembly.Module>();
/** The capabilities whose modules cannot run here, so that their twins have taken over. */
const failed = new Set<string>();
/** Given to `init`: it has the kernels of every capability. */
let adopted: WebAssembly.Module | undefined;
let twins: Twins | undefined;
let lacksMemory = false;
let shared: Engine | undefined;
let hasOtherEngines = false;
/** The engines other than the shared one, by their buffers. */
const engines = new WeakMap<ArrayBufferLike, Engine>();

function startEngine(byteLength: number): Engine {
  let memory: WebAssembly.Memory | undefined;
  try {
    if (!lacksMemory) memory = createMemory(byteLength);
  } catch (error) {
    if (!twins) throw error;
    // A failed attempt costs several garbage collections, so where none has ever worked, none is made again.
    lacksMemory = !shared?.memory;
  }
  const buffer = memory?.buffer ?? new ArrayBuffer(Math.ceil(byteLength / 16) * 16);
  return { memory, buffer, bytes: new Uint8Array(buffer), words: new Uint32Array(buffer), kernels: {} };
}

function startKernels({ memory, buffer }: Engine, name: string, code: string): unknown {
  try {
    if (memory && !failed.has(name)) {
      const module = modules.get(name) ?? adopted ?? compile(code);
      modules.set(name, module);
      return new WebAssembly.Instance(module, { env: { memory } }).exports;
    }
  } catch (error) {
    if (!twins) throw error;
    failed.add(name);
  }
  return twins?.[name](buffer);
}

/** A kernel takes its twin's arguments, without the first, which is the memory. */
export type KernelsOf<Functions> = {
  [Name in keyof Functions]: Functions[Name] extends (memory: never, ...values: infer Values) => infer Result
    ? (...values: Values) => Result
    : never;
};

/** A capability's kernels on an engine. Its inlined `code` is compiled on first use. */
export function kernelsOn<Kernels>(engine: Engine, name: string, code: string): Kernels {
  engine.kernels[name] ??= startKernels(engine, name, code);
  return engine.kernels[name] as Kernels;
}

/** The engine in whose memory one of these arrays lies, so that it need not be copied. Else the shared one. */
export function engineFor(output?: ArrayBufferView, input?: ArrayBufferView): Engine {
  shared ??= startEngine(SCRATCH_BYTES);
  // Asking a small array for its buffer makes V8 allocate one, so it is not done unless there may be an answer.
  if (!hasOtherEngines) return shared;
  return (output && engines.get(output.buffer)) ?? (input && engines.get(input.buffer)) ?? shared;
}

/** The shared engine, if anything has needed it yet. */
export function startedEngine(): Engine | undefined {
  return shared;
}

/** An engine with space for arrays after its scratch area. It lives for as long as a view of it does. */
export function createEngine(extraBytes: number): Engine {
  const engine = startEngine(SCRATCH_BYTES + extraBytes + SLACK);
  engines.set(engine.buffer, engine);
  hasOtherEngines = true;
  return engine;
}

export function adoptModule(module: object): void {
  adopted = module;
  modules.clear();
  failed.clear();
  if (shared) shared.kernels = {};
}

export function adoptTwins(given: Twins): void {
  twins = given;
}
