import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/scratch.js';
import { OWN_FOLDER } from './runners.js';

test.each(['run.mjs', 'repairs.mjs'])('the cases of %s pass', (runner) => {
  const parameters = [join(OWN_FOLDER, runner), join(ROOT, 'dist/index.js')];
  expect(spawnSync(process.execPath, parameters, { encoding: 'utf8' }).stdout).toMatch(
    /^[a-z ]+: [1-9]\d+ passed, 0 failed/,
  );
});
