// Follows the README in a new clone, with each version of Node that is named. By default, with all but the running one.
import { execFileSync } from 'node:child_process';
import { delimiter } from 'node:path';
import { inNewClone } from '../../support/repository.js';
import { nodeFolder, VERSIONS } from './builds.js';

const named = process.argv.slice(2);
const others = Object.keys(VERSIONS).filter((major) => !process.version.startsWith(`v${major}.`));

for (const major of named.length > 0 ? named : others) {
  const env = { ...process.env, PATH: nodeFolder(major) + delimiter + process.env.PATH };
  inNewClone([], (cwd) => {
    execFileSync('node', ['--version'], { env, stdio: 'inherit' });
    for (const script of ['start', 'test']) execFileSync('npm', [script], { cwd, env, stdio: 'inherit' });
  });
}
