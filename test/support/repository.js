import { execFileSync } from 'node:child_process';

export const git = (cwd, ...parameters) => execFileSync('git', parameters, { cwd, encoding: 'utf8' });

/** Makes a folder a repository, and gives the hash of its one commit. */
export function commitAll(folder) {
  git(folder, 'init', '--quiet');
  git(folder, 'add', '.');
  git(folder, '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '--quiet', '-m', 'test');
  return git(folder, 'rev-parse', 'HEAD').trim();
}
