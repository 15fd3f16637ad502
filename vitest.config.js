import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** They cap memory or time, or share what they start, so each file has the machine to itself. */
const SERIAL_SUITES = ['limits', 'package', 'wine', 'arm', 'browser'];
/** These have long runs, of which the everyday tests do only a share. */
const SIZED = [
  'wasm/twins',
  'transform/resize',
  'transform/transform',
  'node/items',
  'node/schedules',
  'node/read-ahead',
  'node/gzip',
  'repair/repair',
  'transform/maxval',
  'wasm/engine',
  'transform/mirror',
  'repair/own-reading',
];
/** Vitest would leave one core free, which is half of a small machine. Many of our tests only wait. */
const maxWorkers = availableParallelism() + 1;
const EVERYDAY = {
  include: ['test/**/*.test.js'],
  exclude: [...SERIAL_SUITES, 'exhaustive', 'netpbm', 'storage', 'nodes'].map((name) => `test/${name}/**`),
  maxWorkers,
  // A deprecation warning fails the run, in a test or in a process that it starts.
  execArgv: ['--throw-deprecation'],
  env: { NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --throw-deprecation` },
};

/** `entry` is where 'pnm-wasm' leads, with INDEX for the file's name. */
function project(name, entry, test) {
  const resolve = (file) => fileURLToPath(new URL(entry.replace('INDEX', file), import.meta.url));
  const alias = [
    { find: /^pnm-wasm$/, replacement: resolve('index') },
    { find: /^pnm-wasm\/fallback$/, replacement: resolve('fallback') },
    { find: /^pnm-wasm\/(decode|node|png)$/, replacement: resolve('$1/index') },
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
      project('storage', 'dist/INDEX.js', { include: ['test/{storage,node,cli}/*.test.js'], maxWorkers }),
      project('exhaustive', 'dist/INDEX.js', {
        include: ['exhaustive/*', ...SIZED].map((name) => `test/${name}.test.js`),
        env: { FULL_SIZE: 'true' },
        maxWorkers,
      }),
      project('netpbm', 'dist/INDEX.js', { include: ['test/netpbm/*.test.js'], maxWorkers: availableParallelism() }),
      ...SERIAL_SUITES.map((name) =>
        project(name, 'dist/INDEX.js', { include: [`test/${name}/*.test.js`], maxWorkers: 1 }),
      ),
    ],
    coverage: {
      include: ['src/**/*.ts'],
      exclude: ['src/generated/**'],
      reporter: ['text'],
      thresholds: { lines: 97 },
    },
  },
});
