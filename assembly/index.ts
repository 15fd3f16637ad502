// kernels.wasm holds both halves. They are inlined apart, so that a bundle that only decodes carries only one.
export * from './decoding';
export * from './writing';
