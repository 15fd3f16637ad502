/** `node:zlib` where there is one, found in a way that no bundler notices. */
export function nodeZlib(): typeof import('node:zlib') | undefined {
  try {
    return globalThis.process?.getBuiltinModule?.('node:zlib');
  } catch {
    // In Next.js's edge runtime, it is a stub that throws.
    return undefined;
  }
}
