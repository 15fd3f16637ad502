import { execFileSync, spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { ROOT } from './scratch.js';

/** Runs a module in a new process, which must end by itself and succeed. Gives what it printed, as JSON. */
export function runProgram(source, { flags = [], parameters = [], cwd = ROOT, input, prefix = [] } = {}) {
  const [command, ...rest] = [
    ...prefix,
    process.execPath,
    ...flags,
    '--input-type=module',
    '-e',
    source,
    ...parameters,
  ];
  const { status, stdout, stderr } = spawnSync(command, rest, { cwd, input, encoding: 'utf8', timeout: 100_000 });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

export function makePipe(path) {
  execFileSync('mkfifo', [path]);
  return path;
}
