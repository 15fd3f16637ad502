// Follows the README as a user of Windows would: a clone with core.autocrlf, then `npm start` and `npm test`.
// Arguments are passed on to `npm test`.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { commitAll, git } from '../support/repository.js';
import { inWine, NPM, prepareWine, stopWine } from './wine.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const AN_HOUR = 3_600_000;

/** A clone of the project itself would lack the changes that are not yet committed. */
function commitWorkingFiles(repository) {
  const names = git(ROOT, 'ls-files', '--cached', '--others', '--exclude-standard', '-z').split('\0');
  for (const name of names) {
    if (name !== '' && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(repository, name));
  }
  commitAll(repository);
}

function runNpm(clone, ...parameters) {
  const { status, stdout, stderr } = inWine(['node', NPM, ...parameters], { cwd: clone, timeout: AN_HOUR });
  console.log(stdout + stderr);
  if (status !== 0) throw new Error(`npm ${parameters[0]} failed under Wine, with status ${status}.`);
}

const folder = mkdtempSync(join(tmpdir(), 'pnm-wasm-'));
const clone = join(folder, 'clone');
try {
  prepareWine();
  commitWorkingFiles(join(folder, 'origin'));
  git(folder, 'clone', '--quiet', '--config', 'core.autocrlf=true', 'origin', clone);
  // The npm of Linux fetches the packages for Windows, because it has this machine's network settings.
  const forWindows = ['--os=win32', '--cpu=x64', '--ignore-scripts', '--no-bin-links'];
  execFileSync('npm', ['ci', '--include=dev', '--no-audit', ...forWindows], { cwd: clone, stdio: 'inherit' });
  runNpm(clone, 'start');
  runNpm(clone, 'test', '--', ...process.argv.slice(2));
} finally {
  stopWine();
  rmSync(folder, { recursive: true });
}
