import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolder, ROOT } from './scratch.js';

export const INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund'];
export const SOURCES = [
  ...['assembly', 'src', 'scripts', 'docs', 'examples'],
  ...['asconfig.json', 'tsconfig.json', 'package.json', 'README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', 'LICENSE'],
];

export const TSC = `node '${join(ROOT, 'node_modules/typescript/bin/tsc')}'`;

/** Changes whenever one of the sources does. */
function hashOfSources() {
  const hash = createHash('sha256');
  for (const name of SOURCES) {
    const path = join(ROOT, name);
    const names = statSync(path).isDirectory() ? readdirSync(path, { recursive: true }).sort() : [''];
    for (const file of names.map((each) => join(path, each))) {
      if (!file.includes('generated') && statSync(file).isFile()) hash.update(file).update(readFileSync(file));
    }
  }
  return hash.digest('hex');
}

/** Packs a copy of the sources that was never built, unless that has been done, and gives the tarball's path. */
export function packedTarball() {
  const tarball = join(ROOT, 'node_modules/.cache/pnm-wasm', `${hashOfSources()}.tgz`);
  if (existsSync(tarball)) return tarball;
  const folder = makeFolder();
  for (const name of SOURCES) {
    cpSync(join(ROOT, name), folder.at(name), { recursive: true, filter: (path) => !path.endsWith('generated') });
  }
  symlinkSync(join(ROOT, 'node_modules'), folder.at('node_modules'));
  execFileSync('npm', ['pack'], { cwd: folder.at(), stdio: 'pipe' });
  cpSync(folder.at(readdirSync(folder.at()).find((name) => name.endsWith('.tgz'))), tarball);
  folder.remove();
  return tarball;
}

/** Installs the tarball in an app outside the checkout. */
export function installTarball() {
  const folder = makeFolder({ 'app/package.json': '{ "type": "module" }' });
  const tarball = packedTarball();
  execFileSync('npm', [...INSTALL, tarball], { cwd: folder.at('app'), stdio: 'pipe' });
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
