// Node for ARM64, under QEMU. V8 compiles our SIMD to other instructions there.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OWN_FOLDER, SETS } from '../../conformance/runners.js';
import { CONFORMANCE } from '../../support/public-files.js';
import { ROOT, scratch } from '../../support/scratch.js';
import { nodeFolder } from '../nodes/builds.js';

const TRANSFORMS = 600;
/** The runner checks each pixel many times. Under QEMU, the dozen files that have more would take seven minutes. */
const MOST_PIXELS = 70_000;

const run = (program, ...parameters) => execFileSync(program, parameters, { cwd: ROOT, encoding: 'utf8' });
const onArm = (...parameters) =>
  run('qemu-aarch64', '-L', '/usr/aarch64-linux-gnu', join(nodeFolder(24, 'arm64'), 'node'), ...parameters);

test('it is ARM64', () => {
  expect(onArm('-p', 'process.arch')).toBe('arm64\n');
});

test('the conformance cases pass, but for the largest public files', { timeout: 600_000 }, () => {
  const [cases, corpus] = SETS;
  const share = (corpus ? JSON.parse(readFileSync(corpus)) : [])
    .filter(({ images = [] }) => images.every(({ width, height }) => width * height <= MOST_PIXELS))
    .map((entry) => ({ ...entry, file: join(CONFORMANCE, entry.file) }));
  const sets = [cases, scratch().write('share.json', JSON.stringify(share))];
  const [, passed] = /: (\d+) passed, 0 failed/.exec(onArm(join(OWN_FOLDER, 'run.mjs'), 'dist/index.js', ...sets));
  expect(Number(passed)).toBeGreaterThan(corpus ? 300 : 100);
});

test('transforms give the very samples that they give here', { timeout: 600_000 }, () => {
  const parameters = ['test/system/arm/transforms.js', `${TRANSFORMS}`];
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
