import { PnmError } from '../errors.js';
import { COMMON, LETTERS, SHORT } from '../generated/kernels.js';

/** An inlined module's bytes. scripts/inline.js explains the spelling. */
function unspell(text: string): Uint8Array<ArrayBuffer> {
  const values: number[] = [];
  for (let at = 0; at < text.length; ) {
    let value = LETTERS.indexOf(text[at++]);
    if (value >= SHORT) value = (value - SHORT + 1) * SHORT + LETTERS.indexOf(text[at++]);
    values.push(value);
  }
  return new Uint8Array(values.slice(COMMON).map((value) => (value < COMMON ? values[value] : value - COMMON)));
}

/** Compiles inlined kernels, or says why this runtime cannot. */
export function compile(text: string): WebAssembly.Module {
  const bytes = unspell(text);
  try {
    return new WebAssembly.Module(bytes);
  } catch {
    const message =
      typeof WebAssembly === 'undefined'
        ? 'This runtime has no WebAssembly; use a current browser or Node'
        : WebAssembly.validate(bytes)
          ? "Compiling WebAssembly is forbidden; add 'wasm-unsafe-eval' to the Content-Security-Policy's script-src, or pass pnm-wasm/kernels.wasm to init()"
          : 'This runtime has no WebAssembly SIMD; use a current browser or Node';
    throw new PnmError('WASM_UNAVAILABLE', message, 0);
  }
}
