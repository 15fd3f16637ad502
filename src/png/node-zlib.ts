/** `node:zlib` where there is one, found in a way that no bundler notices. */
export function nodeZlib(): typeof import('node:zlib') | undefined {
  return globalThis.process?.getBuiltinModule?.('node:zlib');
}
