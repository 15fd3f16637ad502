import { kindOf } from '../arrays.js';
import { DECODING } from '../generated/kernels.js';
import { adoptModule } from './engine.js';
import { compile } from './module.js';

/** Uses this `WebAssembly.Module` of `pnm-wasm/kernels.wasm`, for runtimes that forbid compiling bytes. */
export function init(module: object): void {
  // This throws, and says why.
  if (typeof WebAssembly === 'undefined') compile(DECODING);
  const isKernels =
    module instanceof WebAssembly.Module && WebAssembly.Module.exports(module).some(({ name }) => name === 'packBits');
  if (!isKernels) {
    throw new TypeError(`module must be the WebAssembly.Module of pnm-wasm/kernels.wasm; got ${kindOf(module)}`);
  }
  adoptModule(module);
}
