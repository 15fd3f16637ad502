// Public test files, which stay outside the project: Debian's libjxl-testdata has these.
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const FOLDER = process.env.JXL_TESTDATA ?? '/usr/share/libjxl-testdata';

/** Other projects' test files: `corpus/`, with its `corpus.json`, and `pngsuite/`. */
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

/** Others, of 64x64 pixels. The first five are the output of cameras of 12 to 16 bits. */
export const OTHER_PHOTOGRAPHS = [
  'raw.pixls/Nikon-D300-12bit_2020_g1_dt.png',
  'raw.pixls/Sony-DSC-RX1RM2-14bit_709_v4_krita.png',
  'raw.pixls/DJI-FC6310-16bit_709_v4_krita.png',
  'raw.pixls/Google-Pixel2XL-16bit_acescg_g1_v4_krita.png',
  'raw.pixls/HUAWEI-EVA-L09-16bit_709_g1_dt.png',
  'wesaturate/64px/vgqcws_vin_srgb8.png',
  'wesaturate/64px/a2d1un_nkitzmiller_srgb8.png',
  'wesaturate/64px/t0gho7_orlaustral_srgb8.png',
  'wesaturate/64px/ra0ed45_alfann24_srgb8.png',
  'wesaturate/64px/q3a0b3_d17ws_srgb8.png',
].map((name) => join(FOLDER, 'external', name));

/** Three more photographs and three computed pictures. */
export const HELD_BACK_PICTURES = [
  'external/wesaturate/64px/Nikon-D3-14bit_2020_g1.png',
  'external/wesaturate/64px/phu1or_alfann24_srgb8.png',
  'external/wesaturate/64px/l1qnb5_nkitzmiller_srgb8.png',
  'external/wide-gamut-tests/P3-sRGB-color-ring.png',
  'jxl/grayscale_patches.png',
  'dots/ellipses.png',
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
