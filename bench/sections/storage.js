// `decodeFiles` on a cold cache and on slow storage. It needs Linux and a C compiler.
import { execFileSync } from 'node:child_process';
import { compile, HAS_COMPILER } from '../compile.js';
import { drain, readSixteenAtOnce, writeFiles } from '../files.js';
import { noiseFile } from '../inputs.js';
import { measureRuns } from '../measure.js';
import { atMost, figure, printTable } from '../table.js';

async function race(storage, [count, width, height], evict) {
  const paths = writeFiles(count, noiseFile(width, height, 3, 255), storage);
  const contestants = {
    own: () => drain(paths),
    inTurn: () => drain(paths, { readAhead: 0 }),
    loop: () => readSixteenAtOnce(paths),
  };
  const times = await measureRuns(contestants, 11, () => evict && execFileSync(evict, paths));
  return [
    storage,
    `${count} of ${width}×${height}`,
    ...Object.values(times).map(figure),
    atMost(times.own / times.loop, 1.1),
  ];
}

export default async function storage() {
  if (!HAS_COMPILER) {
    return console.log('\nCold and slow storage are not measured: that needs Linux and cc.');
  }
  if (!process.env.LD_PRELOAD?.includes('slow-open')) {
    const env = { ...process.env, LD_PRELOAD: compile('slow-open', ['-shared', '-fPIC']) };
    return execFileSync(process.execPath, [process.argv[1], 'storage'], { env, stdio: 'inherit' });
  }
  const evict = compile('evict');
  const rows = [];
  for (const size of [
    [2000, 48, 48],
    [400, 640, 480],
  ]) {
    rows.push(await race('slow', size), await race('cold', size, evict));
  }
  printTable(
    'Files to RGBA from a cold cache, and with 1 ms for each open',
    ['storage', 'files', '`decodeFiles`, ms', '`readAhead: 0`, ms', '16 `readFile` calls at once, ms', '÷ that loop'],
    rows,
  );
}
