import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const SLOW_SUITES = ['exhaustive', 'limits', 'netpbm', 'package', 'wine', 'browser'];
const EVERYDAY = {
  include: ['test/**/*.test.js'],
  exclude: [...SLOW_SUITES, 'storage'].map((name) => `test/${name}/**`),
};

/** `entry` is where 'pnm-wasm' leads, with INDEX for the file's name. */
function project(name, entry, test) {
  const resolve = (file) => fileURLToPath(new URL(entry.replace('INDEX', file), import.meta.url));
  const alias = [
    { find: /^pnm-wasm$/, replacement: resolve('index') },
    { find: /^pnm-wasm\/fallback$/, replacement: resolve('fallback') },
    { find: /^pnm-wasm\/(node|png)$/, replacement: resolve('$1/index') },
  ];
  const server = { deps: { external: [/\/dist\//] } };
  return { resolve: { alias }, test: { name, server, testTimeout: 120_000, hookTimeout: 300_000, ...test } };
}

export default defineConfig({
  test: {
    projects: [
      // The everyday tests run on the build, and again on the source for coverage.
      project('unit', 'dist/INDEX.js', EVERYDAY),
      project('source', 'src/INDEX.ts', EVERYDAY),
      project('storage', 'dist/INDEX.js', { include: ['test/{storage,node,cli}/*.test.js'] }),
      ...SLOW_SUITES.map((name) => project(name, 'dist/INDEX.js', { include: [`test/${name}/*.test.js`] })),
    ],
    coverage: {
      include: ['src/**/*.ts'],
      exclude: ['src/generated/**'],
      reporter: ['text'],
      thresholds: { lines: 97 },
    },
  },
});
