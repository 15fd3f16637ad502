import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CONFORMANCE } from '../support/public-files.js';

export const OWN_FOLDER = fileURLToPath(new URL('.', import.meta.url));

/** Our own cases, and the public files if they are on this machine. */
export const SETS = [join(OWN_FOLDER, 'cases.json'), join(CONFORMANCE, 'corpus.json')].filter(existsSync);

/** Each runner's name, its path, and its sets. */
export const RUNNERS = [
  ['run.mjs', join(OWN_FOLDER, 'run.mjs'), ...SETS],
  ['repairs.mjs', join(OWN_FOLDER, 'repairs.mjs'), join(OWN_FOLDER, 'repairs.json')],
];
