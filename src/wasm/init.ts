import { kindOf } from '../arrays.js';
import { KERNEL_NAMES } from '../generated/kernel-names.js';
import { adoptModule } from './engine.js';
import { checkWebAssembly } from './module.js';

/** Uses this `WebAssembly.Module` of `pnm-wasm/kernels.wasm`, for runtimes that forbid compiling bytes. */
export function init(module: object): void {
  checkWebAssembly();
  const isModule = kindOf(module) === 'WebAssembly.Module';
  const names = isModule ? WebAssembly.Module.exports(module).map(({ name }) => name) : [];
  if (!KERNEL_NAMES.split(' ').every((name) => names.includes(name))) {
    throw new TypeError(
      `module must be the WebAssembly.Module of this version's pnm-wasm/kernels.wasm; got ${kindOf(module)}`,
    );
  }
  adoptModule(module);
}
