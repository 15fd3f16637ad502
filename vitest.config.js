import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** They cap memory or time, or share what they start, so their files run one at a time. */
const SERIAL_SUITES = ['limits', 'package', 'wine', 'arm', 'browser'];
/** Those under test/system/ need more than Node. */
const OTHER_SUITES = ['system', 'exhaustive'];
const SIDE_BY_SIDE = {
  // Vitest would leave one core free, which is half of a small machine. Many of our tests only wait.
  maxWorkers: availableParallelism() + 1,
  // A deprecation warning fails the run, in a test or in a process that it starts.
  execArgv: ['--throw-deprecation'],
  env: {
    NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --throw-deprecation`,
    // None of the hundreds of processes needs a certificate, and reading them can take most of Node's start.
    NODE_EXTRA_CA_CERTS: '',
  },
};
const EVERYDAY = {
  ...SIDE_BY_SIDE,
  include: ['test/**/*.test.js'],
  exclude: OTHER_SUITES.map((name) => `test/${name}/**`),
};

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));

/** The everyday tests that do only a share of their long runs. */
function sizedTests() {
  return readdirSync(pathOf('test'), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !OTHER_SUITES.includes(entry.name))
    .flatMap(({ name }) => readdirSync(pathOf(`test/${name}`)).map((file) => `test/${name}/${file}`))
    .filter((file) => file.endsWith('.test.js') && readFileSync(pathOf(file), 'utf8').includes('/sizes.js'));
}

/** `entry` is where 'pnm-wasm' leads, with INDEX for the file's name. */
function project(name, entry, test) {
  const resolve = (file) => pathOf(entry.replace('INDEX', file));
  const alias = [
    { find: /^pnm-wasm$/, replacement: resolve('index') },
    { find: /^pnm-wasm\/fallback$/, replacement: resolve('fallback') },
    { find: /^pnm-wasm\/(decode|node|png)$/, replacement: resolve('$1/index') },
    // The package does not export this.
    { find: /^pnm-wasm\/command$/, replacement: resolve('cli/main') },
  ];
  const server = { deps: { external: [/\/dist\//] } };
  const setupFiles = ['test/support/quick-equality.js'];
  return {
    resolve: { alias },
    test: { name, server, setupFiles, testTimeout: 120_000, hookTimeout: 300_000, ...test },
  };
}

export default defineConfig({
  test: {
    projects: [
      // The everyday tests run on the build, and again on the source for coverage.
      project('unit', 'dist/INDEX.js', EVERYDAY),
      project('source', 'src/INDEX.ts', EVERYDAY),
      project('storage', 'dist/INDEX.js', { ...SIDE_BY_SIDE, include: ['test/{system/storage,node,cli}/*.test.js'] }),
      project('exhaustive', 'dist/INDEX.js', {
        ...SIDE_BY_SIDE,
        include: ['test/exhaustive/*.test.js', ...sizedTests()],
        env: { ...SIDE_BY_SIDE.env, FULL_SIZE: 'true' },
      }),
      project('netpbm', 'dist/INDEX.js', {
        include: ['test/system/netpbm/*.test.js'],
        maxWorkers: availableParallelism(),
      }),
      ...SERIAL_SUITES.map((name) =>
        project(name, 'dist/INDEX.js', { include: [`test/system/${name}/*.test.js`], maxWorkers: 1 }),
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
