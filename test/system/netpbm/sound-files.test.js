// `repair` must never accuse a sound file, whoever wrote it.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeAll, encode, repair } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { CONFORMANCE, PHOTOGRAPH, publicImages } from '../../support/public-files.js';

const CORPUS = join(CONFORMANCE, 'corpus');

function isSound(file) {
  try {
    return [...decodeAll(file, { mode: 'strict' })].map((image) => encode(image)).length > 0;
  } catch (error) {
    if (error.name !== 'PnmError') throw error;
    return false;
  }
}

function accusations(paths) {
  const sound = paths.filter((path) => isSound(readFileSync(path)));
  expect(sound.length).toBeGreaterThan(9);
  return sound.flatMap((path) => repair(readFileSync(path)).findings.map(({ kind }) => `${path}: ${kind}`));
}

test('libjxl-testdata', () => expect(accusations(publicImages())).toEqual([]));

test.skipIf(!existsSync(CORPUS))('the conformance corpus', () => expect(accusations(publicImages(CORPUS))).toEqual([]));

const SMALL = `pamscale -width 301 ${PHOTOGRAPH}`;
const FFMPEG = [
  ['pbm', 'monow'],
  ['pgm', 'gray16be'],
  ['ppm', 'rgb24'],
  ['ppm', 'rgb48be'],
  ['pam', 'rgba64be'],
  ['pam', 'ya8'],
  ['pam', 'monob'],
  ['pfm', 'gbrpf32le'],
  ['phm', 'grayf32le'],
];

test.each([
  ...['pbm', 'pgm', 'ppm', 'pam', 'pfm'].flatMap((format) =>
    ['-depth 8', '-depth 16 -blur 0x3', '-depth 12', '-compress none', '-colorspace CMYK'].map(
      (flags) => `${SMALL} | convert - ${flags} ${format}:-`,
    ),
  ),
  'convert -size 64x300 gradient: -depth 16 pgm:-',
  ...FFMPEG.map(
    ([codec, pixels]) => `${SMALL} | ffmpeg -v error -i - -c:v ${codec} -pix_fmt ${pixels} -f image2pipe -`,
  ),
  'ffmpeg -v error -f lavfi -i testsrc=size=64x48:duration=0.2 -c:v ppm -f image2pipe -',
  ...['pamdepth 65535', 'pamdepth 1000', 'pnmtoplainpnm', 'pamtopfm', 'pamtopam', 'ppmtopgm | pgmtopbm -plain'].map(
    (line) => `${SMALL} | ${line}`,
  ),
  ...[16, 17, 100, 256, 257, 1000].map((side) => `pgmramp -maxval 65535 -diagonal ${side} ${side}`),
  'pgmnoise -maxval 65535 -randomseed 1 40 40',
  'ppmmake rgb:20/20/20 9 9',
])('%s', (line) => {
  const file = execSync(line, { stdio: 'pipe', maxBuffer: 2 ** 26 });
  expect([isSound(file), repair(file).findings]).toEqual([true, []]);
});
