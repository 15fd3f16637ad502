import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolder, ROOT } from './scratch.js';

const SOURCES = 'assembly src scripts docs asconfig.json tsconfig.json package.json README.md LICENSE'.split(' ');

/** Packs a copy of the sources that was never built, and installs the tarball in an app outside the checkout. */
export function installTarball() {
  const folder = makeFolder({ 'app/package.json': '{ "type": "module" }' });
  const npm = (cwd, ...parameters) => execFileSync('npm', parameters, { cwd: folder.at(cwd), stdio: 'pipe' });
  for (const name of SOURCES) {
    cpSync(join(ROOT, name), folder.at(`source/${name}`), {
      recursive: true,
      filter: (path) => !path.endsWith('generated'),
    });
  }
  symlinkSync(join(ROOT, 'node_modules'), folder.at('source/node_modules'));
  npm('source', 'pack', '--pack-destination', folder.at());
  const tarball = folder.at(readdirSync(folder.at()).find((name) => name.endsWith('.tgz')));
  npm('app', 'install', '--prefer-offline', '--no-audit', '--no-fund', tarball);
  return {
    tarball,
    at: (name = '') => folder.at(join('app', name)),
    write: (name, contents) => folder.write(join('app', name), contents),
    remove: folder.remove,
  };
}
