import { decode, decodeAll, PnmReader, repair } from '../../dist/index.js';
import { noiseFile, sourceOf } from '../inputs.js';
import { MAIN_JOBS, prepare } from '../jobs.js';
import { measure } from '../measure.js';
import { atMost, figure, printTable } from '../table.js';

const text = (string) => new Uint8Array(Buffer.from(string, 'latin1'));
const readByBytes = (bytes) => new PnmReader(sourceOf(bytes, 1), { color: 'rgba' }).readImage();

function countImages(bytes) {
  let count = 0;
  for (const _ of decodeAll(bytes)) count++;
  return count;
}

/** Each makes its input at a size of 1 or 10. */
const AWKWARD = [
  [
    'a comment on each of 100,000 raster lines',
    (size) => text(`P2 1 ${1e5 * size} 255\n${'17 # row\n'.repeat(1e5 * size)}`),
    decode,
  ],
  ['20,000 header comments', (size) => text(`P5\n${'# \xe9\n'.repeat(2e4 * size)}1 1 255\n0`), decode],
  ['a sample with a million leading zeros', (size) => text(`P2 2 1 255\n${'0'.repeat(1e6 * size)}1 2\n`), decode],
  ['a million blanks in a raster', (size) => text(`P2 2 1 255\n1${' '.repeat(1e6 * size)}2\n`), decode],
  ['100,000 tiny images', (size) => text('P2 1 1 9 4\nP5 1 1 255\n0'.repeat(5e4 * size)), countImages],
  [
    '`repair` of 2.2 MB of P3 full of 104.0',
    (size) => text(`P3 1280 ${96 * size} 255\n${'104.0 '.repeat(368640 * size)}`),
    repair,
  ],
  [
    '`repair` of 10,000 rows, each with a message',
    (size) => text(`P3 1 ${1e4 * size} 255\n${'\rLeft: 7 1 2 3\n'.repeat(1e4 * size)}`),
    repair,
  ],
  ['30 KB of P6 in one-byte chunks', (size) => noiseFile(100, 100 * size, 3, 255), readByBytes],
  ['36 KB of P3 in one-byte chunks', (size) => noiseFile(100, 34 * size, 3, 255, { plain: true }), readByBytes],
];

export default function growth() {
  const sizes = MAIN_JOBS.map((job) => {
    const [small, large] = [1080, 10800].map((height) => prepare(job, job.make(1920, height)).ways);
    const times = measure({ small: small.into, large: large.into, smallCopy: small.copy, largeCopy: large.copy });
    const own = times.large / times.small / 10;
    const copy = times.largeCopy / times.smallCopy / 10;
    return [job.name, `${figure(own)}×`, `${figure(copy)}×`, atMost(own / copy, 1.5)];
  });
  printTable('Time per pixel at ten times the size, with `into`', ['job', 'pnm-wasm', 'copy', 'ratio'], sizes);

  const shapes = AWKWARD.map(([name, make, run]) => {
    const [small, large] = [make(1), make(10)];
    const times = measure({ small: () => run(small), large: () => run(large) });
    return [name, figure(times.small), figure(times.large), `${figure(times.large / times.small)}×`];
  });
  printTable('Awkward input', ['input', 'ms', 'ten times as much, ms', 'growth'], shapes);
}
