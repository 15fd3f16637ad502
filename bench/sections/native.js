import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decode } from '../../dist/index.js';
import { MAIN_JOBS, prepare } from '../jobs.js';
import { measure } from '../measure.js';
import { scratchFolder } from '../scratch.js';
import { atLeast, figure, printTable } from '../table.js';

const source = (name) => fileURLToPath(new URL(`../native/${name}`, import.meta.url));
const sumOf = (samples) => samples.reduce((sum, sample) => sum + sample, 0);

/** Runs a native timer, and holds the sum of its samples against ours. OpenCV truncates 16 bits to 8. */
function lead(command, commandArguments, samples, ownTime) {
  const [time, sum] = execFileSync(command, commandArguments, { encoding: 'utf8' }).split(' ').map(Number);
  if (Math.abs(sum - sumOf(samples)) > samples.length / 100) throw new Error(`${command} gives other samples`);
  return [figure(time), atLeast(time / ownTime, 1)];
}

export default function native() {
  const folder = scratchFolder();
  const program = join(folder, 'libnetpbm');
  const hasNetpbm = spawnSync('cc', ['-O2', source('libnetpbm.c'), '-lnetpbm', '-o', program]).status === 0;
  const python = ['python3', '/usr/bin/python3'].find((name) => spawnSync(name, ['-c', 'import cv2']).status === 0);
  const absent = ['not installed', ''];
  const rows = MAIN_JOBS.map((job) => {
    const bytes = job.make();
    const path = join(folder, 'image');
    writeFileSync(path, bytes);
    const { ways, expected } = prepare(job, bytes);
    const { into } = measure({ into: ways.into });
    return [
      job.name,
      figure(into),
      ...(hasNetpbm ? lead(program, [path], decode(bytes).data, into) : absent),
      ...(python ? lead(python, [source('opencv.py'), path, job.name], expected, into) : absent),
    ];
  });
  printTable('Native decoders', ['job', 'with `into`, ms', 'libnetpbm, ms', 'lead', 'OpenCV, ms', 'lead'], rows);
}
