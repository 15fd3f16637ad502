// Installs and builds whatever is missing or stale, so that every npm script works in a fresh clone.
// Arguments name further folders that have a package file of their own.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command, cwd) => execSync(command, { cwd, stdio: ['ignore', 2, 2] });

for (const folder of ['.', ...process.argv.slice(2)]) {
  if (changedAt(join(folder, 'node_modules/.package-lock.json')) < changedAt(join(folder, 'package-lock.json'))) {
    run('npm ci --include=dev --ignore-scripts', folder);
  }
}

const sources = ['assembly', 'src', 'scripts'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
const builtAt = existsSync('dist') ? changedAt('src/generated/built') : 0;
if ([...sources, 'asconfig.json', 'tsconfig.json', 'package.json'].some((path) => changedAt(path) > builtAt)) {
  run('node scripts/build.js');
}
