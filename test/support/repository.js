import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const git = (cwd, ...parameters) => execFileSync('git', parameters, { cwd, encoding: 'utf8' });

/** Makes a folder a repository, and gives the hash of its one commit. */
export function commitAll(folder) {
  git(folder, 'init', '--quiet');
  git(folder, 'add', '.');
  git(folder, '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '--quiet', '-m', 'test');
  return git(folder, 'rev-parse', 'HEAD').trim();
}

/** A clone of the project itself would lack the changes that are not yet committed. */
function commitWorkingFiles(repository) {
  const names = git(ROOT, 'ls-files', '--cached', '--others', '--exclude-standard', '-z').split('\0');
  for (const name of names) {
    if (name !== '' && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(repository, name));
  }
  commitAll(repository);
}

/** Calls `action` with a new clone of the working files, and then removes it. `flags` are for `git clone`. */
export function inNewClone(flags, action) {
  const folder = mkdtempSync(join(tmpdir(), 'pnm-wasm-'));
  try {
    commitWorkingFiles(join(folder, 'origin'));
    git(folder, 'clone', '--quiet', ...flags, 'origin', 'clone');
    action(join(folder, 'clone'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
