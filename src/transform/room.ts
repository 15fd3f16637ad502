import { SCRATCH_BYTES } from '../wasm/constants.js';
import { createEngine, type Engine } from '../wasm/engine.js';

/** A new memory costs as much as a small resize, so one of this size is kept from call to call. */
const KEPT_BYTES = 0x400000;

let spare: Engine | undefined;

/** An engine with so many bytes of its own after the window, for rows that must last between reads. */
export function takeRoom(bytes: number): Engine {
  const engine = bytes <= KEPT_BYTES && spare;
  if (!engine) return createEngine(Math.max(bytes, KEPT_BYTES));
  spare = undefined;
  return engine;
}

/** A room that is not given back is collected like any other object. */
export function returnRoom(engine: Engine): void {
  if (engine.buffer.byteLength < SCRATCH_BYTES + KEPT_BYTES * 2) spare = engine;
}
