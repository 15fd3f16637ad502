import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { noiseFile } from '../inputs.js';
import { median } from '../measure.js';
import { scratchFolder } from '../scratch.js';
import { atMost, figure, printTable } from '../table.js';

const CALLS = [
  `(await import('../dist/index.js')).decode(bytes, { type: 'uint8', color: 'rgba' })`,
  `(await import('@thi.ng/pixel-io-netpbm/read')).read(bytes)`,
];

function timeInNewProcess(call, path) {
  const program = `import { readFileSync } from 'node:fs';
    const bytes = readFileSync(process.argv[1]), start = performance.now();
    ${call};
    console.log(performance.now() - start);`;
  return +execFileSync(process.execPath, ['--input-type=module', '-e', program, path], {
    cwd: new URL('..', import.meta.url),
  });
}

export default function startup() {
  const path = join(scratchFolder(), 'image.ppm');
  const rows = [
    [48, 48, 1],
    [1920, 1080],
  ].map(([width, height, goal]) => {
    writeFileSync(path, noiseFile(width, height, 3, 255));
    const runs = Array.from({ length: 15 }, () => CALLS.map((call) => timeInNewProcess(call, path)));
    const [own, peer] = CALLS.map((_, index) => median(runs.map((run) => run[index])));
    return [`P6 ${width}×${height} to RGBA`, figure(own), figure(peer), atMost(own / peer, goal)];
  });
  printTable('Import and first decode, in a new process', ['job', 'pnm-wasm, ms', 'thi.ng, ms', 'ratio'], rows);
}
