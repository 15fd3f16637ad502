// Public test files, which stay outside the project: Debian's libjxl-testdata has these.
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const FOLDER = process.env.JXL_TESTDATA ?? '/usr/share/libjxl-testdata';

/** The folder of the conformance runners and their cases. */
export const CONFORMANCE = resolve(
  fileURLToPath(new URL('../..', import.meta.url)),
  process.env.CONFORMANCE ?? '../shared/conformance',
);

export const PHOTOGRAPH = join(FOLDER, 'jxl/flower/flower.pnm');

/** Five different photographs, as PNG. */
export const PHOTOGRAPHS = [
  'jxl/flower/flower.png',
  'jxl/hdr_room.png',
  'external/wesaturate/500px/tmshre_riaphotographs_srgb8.png',
  'external/wesaturate/500px/cvo9xd_keong_macan_srgb8.png',
  'external/wesaturate/500px/u76c0g_bliznaca_srgb8.png',
].map((name) => join(FOLDER, name));

/** The Python that has Pillow, if any has. */
export const PYTHON = ['python3', '/usr/bin/python3'].find(
  (name) => spawnSync(name, ['-c', 'import PIL']).status === 0,
);

export function publicImages(folder = FOLDER) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => /\.p[bgpnafh]m$/i.test(name));
  return names.sort().map((name) => join(folder, name));
}

/** Ghostscript's rendering, at 300 dpi, of a page of this project's licence. */
export function pageOfText(device) {
  const words = readFileSync(new URL('../../LICENSE', import.meta.url), 'utf8').match(/[A-Za-z]+/g);
  const lineOf = (row) =>
    Array.from({ length: 14 }, (_, index) => words[(row * 37 + index * (row + 1)) % words.length]);
  const lines = Array.from({ length: 54 }, (_, row) => `60 ${740 - row * 13} moveto (${lineOf(row).join(' ')}) show`);
  const flags = [
    '-q',
    '-dBATCH',
    '-dNOPAUSE',
    '-r300',
    '-dTextAlphaBits=4',
    `-sDEVICE=${device}`,
    '-sOutputFile=-',
    '-',
  ];
  return execFileSync('gs', flags, {
    input: `/Times-Roman 11 selectfont ${lines.join('\n')} showpage`,
    maxBuffer: 2 ** 26,
  });
}
