// Each package manager installs the package, from its tarball and from a git URL.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runProgram } from '../../support/programs.js';
import { commitAll } from '../../support/repository.js';
import { makeFolder, ROOT, scratch } from '../../support/scratch.js';
import { INSTALL, installTarball, SOURCES } from '../../support/tarball.js';

const installed = (path) => fileURLToPath(new URL(`node_modules/${path}`, import.meta.url));
const ADD = {
  npm: ['npm', ...INSTALL, '--allow-git=all'],
  Yarn: [process.execPath, installed('yarn/bin/yarn.js'), 'add', '--non-interactive'],
  pnpm: [process.execPath, installed('pnpm/bin/pnpm.mjs'), 'add'],
};
// Yarn has a registry of its own, which a machine that is set up for npm may not reach.
const YARN_REGISTRY = execFileSync('npm', ['config', 'get', 'registry'], { encoding: 'utf8' }).trim();
const TEN_MINUTES = 600_000;

let packed;
let repository;
let url;
let commit;

beforeAll(() => {
  packed = installTarball();
  repository = makeFolder();
  for (const name of [...SOURCES, 'package-lock.json', '.gitignore']) {
    cpSync(join(ROOT, name), repository.at(name), { recursive: true });
  }
  commit = commitAll(repository.at());
  url = `git+${pathToFileURL(repository.at())}`;
});
afterAll(() => {
  packed.remove();
  repository.remove();
});

function add(manager, what, app) {
  const [program, ...parameters] = ADD[manager];
  const options = { cwd: app.at(), env: { ...process.env, YARN_REGISTRY }, encoding: 'utf8' };
  const { status, stdout, stderr } = spawnSync(program, [...parameters, what], options);
  return { status, output: stdout + stderr };
}

function expectInstalls(manager, what, files = {}) {
  const app = scratch({ 'package.json': '{}', 'a.pgm': 'P2 2 1 9 4 7 ', ...files });
  const { status, output } = add(manager, what, app);
  expect(status, output).toBe(0);
  const program = `import { decodeFileSync } from 'pnm-wasm/node';
    console.log(JSON.stringify([...decodeFileSync('a.pgm').data]));`;
  expect(runProgram(program, { cwd: app.at() })).toEqual([4, 7]);
  const info = execFileSync(app.at('node_modules/.bin/pnm-wasm'), ['info', app.at('a.pgm')], { encoding: 'utf8' });
  expect(info).toContain('P2 2x1');
}

test.each(Object.keys(ADD))('%s installs the tarball', (manager) => expectInstalls(manager, packed.tarball));

test.each(['npm', 'Yarn'])('%s builds from a git URL', (manager) => expectInstalls(manager, url), TEN_MINUTES);

test('pnpm builds from a git URL with the entry that CONTRIBUTING.md names', { timeout: TEN_MINUTES }, () => {
  const key = `pnm-wasm@${url}#${commit}`;
  const refusal = add('pnpm', url, scratch({ 'package.json': '{}' }));
  expect(refusal).toEqual({ status: 1, output: expect.stringContaining(key) });
  expectInstalls('pnpm', url, { 'pnpm-workspace.yaml': `allowBuilds:\n  "${key}": true\n` });
});
