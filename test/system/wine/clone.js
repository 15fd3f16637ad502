// Follows the README as a user of Windows would: a clone with core.autocrlf, then `npm start` and `npm test`.
// Arguments are passed on to `npm test`.
import { execFileSync } from 'node:child_process';
import { inNewClone } from '../../support/repository.js';
import { inWine, NPM, prepareWine, stopWine } from './wine.js';

const AN_HOUR = 3_600_000;

function runNpm(clone, ...parameters) {
  const { status, stdout, stderr } = inWine(['node', NPM, ...parameters], { cwd: clone, timeout: AN_HOUR });
  console.log(stdout + stderr);
  if (status !== 0) throw new Error(`npm ${parameters[0]} failed under Wine, with status ${status}.`);
}

inNewClone(['--config', 'core.autocrlf=true'], (clone) => {
  try {
    prepareWine();
    // The npm of Linux fetches the packages for Windows, because it has this machine's network settings.
    const forWindows = ['--os=win32', '--cpu=x64', '--ignore-scripts', '--no-bin-links'];
    execFileSync('npm', ['ci', '--include=dev', '--no-audit', ...forWindows], { cwd: clone, stdio: 'inherit' });
    runNpm(clone, 'start');
    runNpm(clone, 'test', '--', ...process.argv.slice(2));
  } finally {
    stopWine();
  }
});
