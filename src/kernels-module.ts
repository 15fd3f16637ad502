// The declarations of `pnm-wasm/kernels.wasm`, for runtimes that import it as a `WebAssembly.Module`.
declare const kernels: object;
export default kernels;
