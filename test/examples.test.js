import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { ROOT, scratch } from './support/scratch.js';

const FILES = { 'a.ppm': 'P3 2 1 4 4 0 1 4 2 1 ', 'b.pgm': 'P2 2 1 1000 0 500 ', bad: 'P5 9' };

function runExample(name, folder, ...parameters) {
  const options = {
    cwd: folder.at(),
    env: { ...process.env, INIT_CWD: folder.at(), FORCE_COLOR: '0' },
    encoding: 'utf8',
  };
  return spawnSync(process.execPath, [join(ROOT, 'examples', name), ...parameters], options);
}

test('start shows its samples, or the files that it is given', () => {
  const folder = scratch(FILES);
  const samples = runExample('start.js', folder);
  expect([samples.status, samples.stdout.match(/P\d 256x256|Decoded/g).join()]).toEqual([
    0,
    'P6 256x256,Decoded,P5 256x256,Decoded,P3 256x256,Decoded',
  ]);
  expect(samples.stdout).not.toContain('\x1b');
  expect(runExample('start.js', folder, 'bad', 'a.ppm')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^a.ppm: P3 2x1.*▀.*Decoded 21 bytes/s),
    stderr: expect.stringContaining('TRUNCATED'),
  });
});

test('to-sharp hands over the right pixels', async () => {
  const folder = scratch(FILES);
  expect(runExample('to-sharp.js', folder, 'out', 'bad', 'a.ppm')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('bad:'),
  });
  // Given a path, sharp keeps the file open, and Windows could not remove it.
  const webp = readFileSync(folder.at('out/a.ppm.webp'));
  expect([...(await sharp(webp).removeAlpha().raw().toBuffer())]).toEqual([255, 0, 64, 255, 128, 64]);
});

test('tensor-batch fills a plane for each channel', () => {
  const { shape, means } = JSON.parse(runExample('tensor-batch.js', scratch(FILES), 'a.ppm', 'b.pgm').stdout);
  expect([shape, ...means].map(String)).toEqual(['2,3,1,2', '1,0.25,0.25', '0.25,0.25,0.25']);
});
