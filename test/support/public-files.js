// Public test files, which stay outside the project: Debian's libjxl-testdata has these.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = process.env.JXL_TESTDATA ?? '/usr/share/libjxl-testdata';

export const PHOTOGRAPH = join(FOLDER, 'jxl/flower/flower.pnm');

/** The Python that has Pillow, if any has. */
export const PYTHON = ['python3', '/usr/bin/python3'].find(
  (name) => spawnSync(name, ['-c', 'import PIL']).status === 0,
);

export function publicImages(folder = FOLDER) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => /\.p[bgpnafh]m$/i.test(name));
  return names.sort().map((name) => join(folder, name));
}
