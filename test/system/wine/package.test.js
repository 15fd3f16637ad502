// The packed package, run by Windows' own Node.

import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { decode as decodePng } from 'fast-png';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { RUNNERS } from '../../conformance/runners.js';
import { range } from '../../support/expect.js';
import { installTarball } from '../../support/tarball.js';
import { inWine, prepareWine, stopWine, toWindows } from './wine.js';

const BIN = 'node_modules\\pnm-wasm\\dist\\cli\\bin.js';
const NUMBERS = range(100, 139);
let app;

beforeAll(() => {
  prepareWine();
  app = installTarball();
  for (const number of NUMBERS) app.write(`many/${number}.pgm`, `P2 1 1 999 ${number} `);
  app.write('set/a.ppm', 'P3 1 1 255 1 2 3 ');
  app.write('set/B.PPM', 'P3 1 1 255 4 5 6 ');
  app.write('set/deeper/größe.pgm.gz', gzipSync('P2 1 1 9 7 '));
  app.write('depth.pgm', 'P2 3 1 65535 0 1000 4000 ');
  app.write('damaged.pgm', 'P2 2 1 255 104.0 7 ');
});
afterAll(() => {
  stopWine();
  app.remove();
});

const node = (parameters, input) => inWine(['node', ...parameters], { cwd: app.at(), input });
const command = (line, input) => node([BIN, ...line.split(' ')], input);
const success = (stdout) => ({ status: 0, stdout, stderr: '' });

test.each(RUNNERS)('passes %s', (_, runner, ...sets) => {
  const result = node([toWindows(runner), 'node_modules\\pnm-wasm\\dist\\index.js', ...sets.map(toWindows)]);
  expect(result).toMatchObject({ status: 0, stdout: expect.stringMatching(/ passed, 0 failed/) });
});

test('threads run a map, and fill batches', () => {
  app.write('map.js', 'export default (image) => image.data[0];');
  app.write(
    'threads.js',
    `import { readdirSync } from 'node:fs'; import { join } from 'node:path';
    import { decodeBatches, decodeFiles } from 'pnm-wasm/node';
    const paths = readdirSync('many').sort().map((name) => join('many', name));
    const mapped = [];
    for await (const { value } of decodeFiles(paths, { threads: 2, map: join(process.cwd(), 'map.js') })) mapped.push(value);
    const stacked = [];
    for await (const { data } of decodeBatches(paths, { threads: 2, batchSize: 16 })) stacked.push(...data);
    console.log(JSON.stringify([process.platform, mapped, stacked]));`,
  );
  expect(node(['threads.js'])).toEqual(success(`${JSON.stringify(['win32', NUMBERS, NUMBERS])}\n`));
});

test.each([
  ['set', ['set\\B.PPM', 'set\\a.ppm', 'set\\deeper\\größe.pgm.gz']],
  ['set\\*.ppm', ['set\\B.PPM', 'set\\a.ppm']],
  ['set/**/*.GZ', ['set\\deeper\\größe.pgm.gz']],
])('info finds %s', (input, paths) => {
  const { status, stdout } = command(`info --json ${input}`);
  const lines = stdout.trim().split('\n');
  expect([status, lines.map((line) => JSON.parse(line).path)]).toEqual([0, paths]);
});

test('check tells sound files from damaged ones', () => {
  expect(command('check set')).toEqual(success('3 files checked, 0 bad\n'));
  expect(command('check damaged.pgm')).toMatchObject({ status: 1, stdout: expect.stringContaining('DECIMAL_NUMBERS') });
});

test('convert writes PNG on threads, resumes, replaces, and reads PNG again', () => {
  const line = 'convert many --out-dir out\\png --to png --threads 2';
  expect(command(line)).toMatchObject({ status: 0, stderr: expect.stringContaining('40 written') });
  expect(command(`${line} --skip-existing`)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('40 skipped'),
  });
  expect(command(`${line} --force`)).toMatchObject({ status: 0, stderr: expect.stringContaining('40 written') });
  expect(readdirSync(app.at('out/png')).sort()).toEqual(NUMBERS.map((number) => `${number}.png`));
  expect(command('convert out\\png\\123.png -o - --to pgm --plain --maxval 999')).toEqual(
    success('P2\n1 1\n999\n123\n'),
  );
});

test('the standard streams leave line ends and Ctrl-Z as they are', () => {
  const image = 'P5\n4 1\n255\n\n\r\n\x1a';
  expect(command('convert - -o - --to pgm', image)).toEqual(success(image));
});

test('show draws', () => {
  expect(command('show set\\a.ppm --ansi always')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('\x1b['),
  });
});

test.each(['0,4000', '"0 4000"'])('cmd.exe passes on a quoted pattern, and the range %s', (limits) => {
  app.write('run.bat', `@node ${BIN} convert "dep*.pgm" -o depth.png --range ${limits} --maxval 255 --force\r\n`);
  expect(inWine(['cmd', '/c', 'run.bat'], { cwd: app.at() })).toEqual(success(''));
  expect([...decodePng(readFileSync(app.at('depth.png'))).data]).toEqual([0, 64, 255]);
});
