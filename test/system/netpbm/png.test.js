// PNG beside other programs, both ways.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { convert, decode, rescale } from 'pnm-wasm';
import { encodePng } from 'pnm-wasm/png';
import { expect, test } from 'vitest';
import { run } from '../../support/command.js';
import { expectSamples, range } from '../../support/expect.js';
import { PNG_KINDS, rgbaOf } from '../../support/png-kinds.js';
import { CONFORMANCE, PHOTOGRAPH, PYTHON, pageOfText, publicImages } from '../../support/public-files.js';
import { scratch } from '../../support/scratch.js';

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
  ['its thumbnail', () => shell(`pamscale -width 256 ${PHOTOGRAPH}`), 1.05],
  ['a thumbnail of text', () => shell('pamscale -width 400', pageOfText('pgmraw')), 1.15],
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

const SUITE = join(CONFORMANCE, 'pngsuite');

test.skipIf(!existsSync(SUITE))('all of PngSuite converts to the samples that pngtopam gives', async () => {
  const names = readdirSync(SUITE).filter((name) => name.endsWith('.png'));
  expect(names.length).toBeGreaterThan(150);
  const folder = scratch();
  for (const name of names) {
    const path = join(SUITE, name);
    const { status, err } = await run(folder, ['convert', path, '--force', '-o', '@a.pam']);
    // The names of its damaged files begin with x.
    expect(status, `${name}: ${err}`).toBe(name.startsWith('x') ? 1 : 0);
    if (status !== 0) continue;
    const ours = decode(readFileSync(folder.at('a.pam')));
    const theirs = decode(shell(`pngtopam ${path}`));
    // It does not always narrow a palette to the bits that sBIT gives.
    const colors = readFileSync(path).includes('sBIT') ? rescale(theirs, ours.maxval) : theirs;
    expect([name, err, ours.maxval]).toEqual([name, '', colors.maxval]);
    expectSamples(convert(ours, { color: 'rgb' }).data, convert(colors, { color: 'rgb' }).data);
    // pngtopam does not make a colour clear where tRNS says so, so alpha is held against ImageMagick.
    const alphaOf = (image) => convert(rescale(image, 255), { color: 'rgba' }).data.filter((_, at) => at % 4 === 3);
    expectSamples(alphaOf(ours), alphaOf(decode(shell(`convert ${path} -depth 16 pam:-`))));
  }
});

const FRAMES = 'ffmpeg -v error -f lavfi -i testsrc=size=64x48 -frames:v 5';

test("all frames of ffmpeg's pipe come out, and those of its APNG are an error", async () => {
  const folder = scratch({ 'a.png': shell(`${FRAMES} -f apng -`) });
  const stdin = shell(`${FRAMES} -f image2pipe -c:v png -`);
  expect(await run(folder, 'convert - -o @b.ppm', { stdin })).toEqual({ status: 0, out: '', err: '' });
  expectSamples(readFileSync(folder.at('b.ppm')), shell(`${FRAMES} -f image2pipe -c:v ppm -`));
  expect(await run(folder, 'convert @a.png @c.ppm')).toMatchObject({
    status: 1,
    err: expect.stringContaining('animated'),
  });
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

test('of real profiles, only those that are not sRGB get a warning', async () => {
  const photographs = join(dirname(PHOTOGRAPH), '../../external/raw.pixls');
  const names = readdirSync(photographs).filter((name) => name.endsWith('.png'));
  const warned = [];
  for (const name of names) {
    const { status, err } = await run(scratch(), ['convert', join(photographs, name), '@a.ppm']);
    expect(status).toBe(0);
    if (err.includes('colours other than sRGB')) warned.push(name);
  }
  expect(warned).toEqual(names.filter((name) => !name.includes('srgb8')));
  expect(warned.length).toBeGreaterThan(3);
});

test("a line between Ghostscript's pages is an error", async () => {
  const program = '/page { 0 0 moveto 9 9 lineto stroke showpage } def page (Loading a font\\n) print flush page page';
  const render = (flags) => shell(`gs -q -sDEVICE=pgmraw -g20x20 ${flags} -o - -`, program);
  const folder = scratch({ mixed: render(''), clean: render('-sstdout=%stderr') });
  expect(await run(folder, 'convert @mixed @a.png')).toMatchObject({
    status: 1,
    err: expect.stringContaining('print messages to standard error'),
  });
  expect(await run(folder, 'convert @clean @b.png')).toMatchObject({
    status: 0,
    err: 'clean: note: Wrote 3 files, b-0001.png to b-0003.png\n',
  });
  expect(folder.list()).toEqual(['b-0001.png', 'b-0002.png', 'b-0003.png', 'clean', 'mixed']);
});

const PILLOW_ROWS = [
  ...readFileSync(new URL('../../../docs/command.md', import.meta.url), 'utf8').matchAll(
    /^\| `(--.*?)`, for (.*) \| `(pixels.*)` \|$/gm,
  ),
];

test("the manual's ways from a PNG to a sensor's counts work in Pillow", async () => {
  expect(PILLOW_ROWS).toHaveLength(2);
  for (const [, flags, maxvals, expression] of PILLOW_ROWS) {
    const maxval = Number(/\d+/.exec(maxvals) ?? 4000);
    const counts = range(0, maxval);
    const folder = scratch({ a: `P2 ${counts.length} 1 ${maxval} ${counts.join(' ')} ` });
    expect(await run(folder, `convert @a -o @a.png ${flags}`)).toEqual({ status: 0, out: '', err: '' });
    // One sample at a time, which needs no NumPy.
    const program = `import PIL.Image; print([${expression} for pixels in PIL.Image.open('${folder.at('a.png')}').getdata()])`;
    expect(JSON.parse(execFileSync(PYTHON, ['-c', program]))).toEqual(counts);
  }
});
