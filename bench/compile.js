import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from './scratch.js';

export const HAS_COMPILER = process.platform === 'linux' && !spawnSync('cc', ['--version']).error;

/** Builds a C program of native/, and gives its path. */
export function compile(name, flags = []) {
  const program = join(scratchFolder(), name);
  execFileSync('cc', ['-O2', ...flags, '-o', program, fileURLToPath(new URL(`native/${name}.c`, import.meta.url))]);
  return program;
}
