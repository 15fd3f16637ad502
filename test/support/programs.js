import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { ROOT } from './scratch.js';

export const IS_WINDOWS = process.platform === 'win32';

/** A `prefix` that runs a program under one of Linux's limits. Windows has none of them, and macOS ignores some. */
export const limited = (limit) => ['sh', '-c', `ulimit ${limit} && exec "$@"`, 'sh'];
export const HAS_LIMITS = process.platform === 'linux';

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
