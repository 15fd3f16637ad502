import { execFileSync, spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { git } from './repository.js';
import { makeFolder, ROOT } from './scratch.js';

const LAST_RELEASE = '4025cbe';

/** Builds the last release from this clone's history, with today's tools, and imports its main entry. */
export async function buildLastRelease() {
  if (spawnSync('git', ['cat-file', '-e', LAST_RELEASE], { cwd: ROOT }).status !== 0) {
    console.warn(
      `Nothing is held against the last release: this clone lacks ${LAST_RELEASE}. Try git fetch --unshallow.`,
    );
    return undefined;
  }
  const folder = makeFolder();
  git(ROOT, 'archive', '--output', folder.at('release.tar'), LAST_RELEASE);
  execFileSync('tar', ['-xf', 'release.tar'], { cwd: folder.at() });
  symlinkSync(join(ROOT, 'node_modules'), folder.at('node_modules'));
  execFileSync(process.execPath, [folder.at('scripts/build.js')]);
  return { library: await import(pathToFileURL(folder.at('dist/index.js'))), remove: folder.remove };
}
