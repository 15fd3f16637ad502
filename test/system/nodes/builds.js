// Other builds of Node for Linux, from npm's packages of them.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const VERSIONS = { 20: '20.20.2', 22: '22.24.0', 24: '24.24.0', 26: '26.15.1' };

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'pnm-wasm-nodes');

/** The folder that has this major version's `node`. It is fetched the first time. */
export function nodeFolder(major, processor = process.arch) {
  const name = `node-linux-${processor}`;
  const prefix = join(CACHE, `${VERSIONS[major]}-${processor}`);
  const folder = join(prefix, 'node_modules', name, 'bin');
  if (!existsSync(join(folder, 'node'))) {
    mkdirSync(prefix, { recursive: true });
    // Without force, npm refuses a package for another processor.
    const flags = ['--force', '--ignore-scripts', '--no-bin-links', '--no-audit'];
    execFileSync('npm', ['install', '--prefix', prefix, ...flags, `${name}@${VERSIONS[major]}`], { stdio: 'pipe' });
  }
  return folder;
}
