import {
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export function makeFolder(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'pnm-wasm-test-')));
  const at = (name = '') => join(folder, name);
  const write = (name, contents) => {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), contents);
    return at(name);
  };
  for (const [name, contents] of Object.entries(files)) write(name, contents);
  const list = (name) =>
    readdirSync(at(name), { recursive: true })
      .filter((entry) => entry.startsWith('.') || !statSync(join(at(name), entry)).isDirectory())
      .map((entry) => entry.replaceAll(sep, '/'))
      .sort();
  return { at, write, list, remove: () => rmSync(folder, { recursive: true, force: true }) };
}

function canLink() {
  const folder = makeFolder({ a: '' });
  try {
    symlinkSync(folder.at('a'), folder.at('link'));
    return lstatSync(folder.at('link')).isSymbolicLink();
  } catch {
    return false;
  } finally {
    folder.remove();
  }
}

/** Windows lets only an administrator, or one in Developer Mode, make a link. Wine makes none. */
export const HAS_LINKS = process.platform !== 'win32' || canLink();

/** A folder with these files, for the length of one test. */
export function scratch(files) {
  const folder = makeFolder(files);
  onTestFinished(folder.remove);
  return folder;
}
