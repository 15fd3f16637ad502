import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolder, ROOT } from './scratch.js';

export const INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund'];
export const SOURCES = [
  ...['assembly', 'src', 'scripts', 'docs', 'examples'],
  ...['asconfig.json', 'tsconfig.json', 'package.json', 'README.md', 'CONTRIBUTING.md', 'LICENSE'],
];

export const TSC = `node '${join(ROOT, 'node_modules/typescript/bin/tsc')}'`;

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
  npm('app', ...INSTALL, tarball);
  return {
    tarball,
    at: (name = '') => folder.at(join('app', name)),
    write: (name, contents) => folder.write(join('app', name), contents),
    /** Runs a line in the app, with its commands on PATH. */
    shell(line) {
      const env = { ...process.env, PATH: `${folder.at('app/node_modules/.bin')}:${process.env.PATH}` };
      const options = { cwd: folder.at('app'), env, encoding: 'utf8', timeout: 60_000 };
      const { status, stdout, stderr } = spawnSync('bash', ['-o', 'pipefail', '-c', line], options);
      return { status, stdout, stderr };
    },
    remove: folder.remove,
  };
}
