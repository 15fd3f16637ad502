// Node for ARM64, under QEMU. V8 compiles our SIMD to other instructions there.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nodeFolder } from '../nodes/builds.js';
import { CONFORMANCE } from '../support/public-files.js';
import { ROOT, scratch } from '../support/scratch.js';

const TRANSFORMS = 600;
/** The runner checks each pixel many times. Under QEMU, the dozen files that have more would take seven minutes. */
const MOST_PIXELS = 70_000;

const run = (program, ...parameters) => execFileSync(program, parameters, { cwd: ROOT, encoding: 'utf8' });
const onArm = (...parameters) =>
  run('qemu-aarch64', '-L', '/usr/aarch64-linux-gnu', join(nodeFolder(24, 'arm64'), 'node'), ...parameters);

test('it is ARM64', () => {
  expect(onArm('-p', 'process.arch')).toBe('arm64\n');
});

test.skipIf(!existsSync(CONFORMANCE))(
  'the conformance cases pass, but for the largest files',
  { timeout: 600_000 },
  () => {
    const share = JSON.parse(readFileSync(join(CONFORMANCE, 'corpus.json')))
      .filter(({ images = [] }) => images.every(({ width, height }) => width * height <= MOST_PIXELS))
      .map((entry) => ({ ...entry, file: join(CONFORMANCE, entry.file) }));
    const sets = [join(CONFORMANCE, 'cases.json'), scratch().write('share.json', JSON.stringify(share))];
    expect(onArm(join(CONFORMANCE, 'run.mjs'), 'dist/index.js', ...sets)).toMatch(/: [3-9]\d\d passed, 0 failed/);
  },
);

test('transforms give the very samples that they give here', { timeout: 600_000 }, () => {
  const parameters = ['test/arm/transforms.js', `${TRANSFORMS}`];
  const expected = run(process.execPath, ...parameters)
    .trim()
    .split('\n');
  expect(expected).toHaveLength(TRANSFORMS);
  expect(
    onArm(...parameters)
      .trim()
      .split('\n'),
  ).toEqual(expected);
});
