import { kindOf } from '../arrays.js';
import { KERNEL_NAMES } from '../generated/kernel-names.js';
import { adoptModule } from './engine.js';
import { checkWebAssembly } from './module.js';

/**
 * Gives the library its compiled WebAssembly. Only a runtime that forbids compiling bytes needs this: import
 * `pnm-wasm/kernels.wasm` there as a `WebAssembly.Module`.
 *
 * @example
 * init(kernels);
 *
 * @throws {TypeError} If the argument is not that module.
 */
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
