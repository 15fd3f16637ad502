// Streams in which other programs have put text between their images.
import { execSync, spawn } from 'node:child_process';
import { AsyncPnmReader, decode, decodeAll } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { faultOf } from '../../support/expect.js';
import { scratch } from '../../support/scratch.js';
import { collect } from '../../support/streams.js';

const pages = (device) =>
  `gs -q -sDEVICE=${device} -g40x30 -o - -c 'showpage (page 2) = flush showpage (page 3) = flush showpage'`;
const FRAMES = 'ffmpeg -v error -progress - -f lavfi -i testsrc=size=40x30:duration=1:rate=5 -c:v ppm -f image2pipe -';
const outputOf = (line) => spawn(line, { shell: true, stdio: ['ignore', 'pipe', 'ignore'] }).stdout;

test.each([pages('pgmraw'), pages('pgm'), FRAMES])('no loop ends quietly on the output of %s', async (line) => {
  expect(faultOf(() => [...decodeAll(execSync(line))]).code).toBe('TRAILING_DATA');
  const output = outputOf(line);
  await expect(collect(new AsyncPnmReader(output))).rejects.toMatchObject({ code: 'TRAILING_DATA' });
  output.destroy();
});

test("readLine takes what stands between Ghostscript's pages", async () => {
  const reader = new AsyncPnmReader(outputOf(pages('pgmraw')));
  const seen = [];
  for (let page = await reader.readImage(); page; page = await reader.readImage())
    seen.push(page.width, await reader.readLine());
  expect(seen).toEqual([40, 'page 2', 40, 'page 3', 40, null]);
});

test('a PFM that libvips has written is the right way up', () => {
  const folder = scratch({ 'a.pgm': 'P2 1 2 255\n1 2\n' });
  execSync('vips cast a.pgm a.pfm float', { cwd: folder.at() });
  expect([...decode(execSync('cat a.pfm', { cwd: folder.at() })).data]).toEqual([1, 2]);
});
