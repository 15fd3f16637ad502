// PNG beside other programs, both ways.
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { decode, rescale } from 'pnm-wasm';
import { encodePng } from 'pnm-wasm/png';
import { expect, test } from 'vitest';
import { run } from '../support/command.js';
import { expectSamples } from '../support/expect.js';
import { PNG_KINDS, rgbaOf } from '../support/png-kinds.js';
import { PHOTOGRAPH, pageOfText, publicImages } from '../support/public-files.js';
import { scratch } from '../support/scratch.js';

const shell = (line, input) => execSync(line, { input, stdio: 'pipe', maxBuffer: 2 ** 28 });

test.each(PNG_KINDS)('pngcheck passes %s, and pngtopam gives its numbers back', async (_, image) => {
  const png = await encodePng(image);
  expect(`${shell(`pngcheck ${scratch().write('a.png', png)}`)}`).toMatch(/^OK/);
  const back = decode(shell(`pngtopam ${image.tupleType.endsWith('ALPHA') ? '-alphapam' : ''}`, png));
  const isKept =
    !(image.maxval & (image.maxval + 1)) && !/CMYK/.test(image.tupleType) && !(image.data instanceof Float32Array);
  if (isKept) expect([back.maxval, back.data]).toEqual([image.maxval, image.data]);
  else expectSamples(rgbaOf(back), rgbaOf(image));
});

test.each([
  ['the photograph', () => readFileSync(PHOTOGRAPH), 1.05],
  ['a gray page', () => pageOfText('pgmraw'), 1.15],
  ['a bilevel page', () => pageOfText('pbmraw'), 1.15],
])('%s is about as small as from pamtopng', async (_, make, allowance) => {
  const file = make();
  expect((await encodePng(decode(file))).length / shell('pamtopng', file).length).toBeLessThanOrEqual(allowance);
});

const SMALL = `pamscale -width 45 ${PHOTOGRAPH}`;
const KINDS = [
  'cat',
  'pamdepth 4095',
  'pamdepth 65535 | pamfunc -adder 1',
  'pnmquant 3',
  'pnmquant 200',
  'ppmtopgm',
  'ppmtopgm | pamdepth 3',
  'ppmtopgm | pgmtopbm',
];

test.each(
  KINDS.flatMap((kind) => ['', '-interlace', '-transparent black'].map((flags) => `${kind} | pnmtopng ${flags}`)),
)('convert reads the PNG of %s', async (line) => {
  const folder = scratch({ 'a.png': shell(`${SMALL} | ${line}`) });
  expect(await run(folder, 'convert @a.png @b.pam')).toEqual({ status: 0, out: '', err: '' });
  const ours = decode(readFileSync(folder.at('b.pam')));
  const theirs = decode(shell(`convert ${folder.at('a.png')} -depth 16 pam:-`));
  expectSamples(rgbaOf(rescale(ours, 65535)), rgbaOf(rescale(theirs, 65535)));
});

test('a folder of real files becomes thumbnails with one command', async () => {
  const folder = scratch();
  const line = `convert ${dirname(PHOTOGRAPH)} --out-dir @out --to png --resize 64x64 --fit inside --full-names`;
  expect((await run(folder, line)).status).toBe(0);
  expect(folder.list('out')).toHaveLength(publicImages(dirname(PHOTOGRAPH)).length);
  expect(
    `${shell(`find ${folder.at('out')} -type f -exec pngcheck {} +`)}`.match(/^OK.*\((64x|\d+x64)/gm),
  ).toHaveLength(folder.list('out').length);
});
