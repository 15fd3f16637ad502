// Ordinary inputs that could miss the fast path, each beside its tidy neighbour.
import { existsSync, readFileSync } from 'node:fs';
import { decode, encode, repair, transform } from '../../dist/index.js';
import { PHOTOGRAPH } from '../../test/support/public-files.js';
import { measure, mustMatch } from '../measure.js';
import { atMost, figure, printTable } from '../table.js';

const rewritten = (bytes, rewrite) => Buffer.from(rewrite(Buffer.from(bytes).toString('latin1')), 'latin1');

export default function untidy() {
  if (!existsSync(PHOTOGRAPH))
    return console.log("\nUntidy inputs are not measured: that needs Debian's libjxl-testdata.");
  const image = transform(readFileSync(PHOTOGRAPH), { resize: { width: 1920, height: 1080 } });
  const raw = encode(image);
  const plain = encode(image, { plain: true });
  const inTextMode = rewritten(raw, (text) => text.replaceAll('\n', '\r\n'));
  const withCommas = rewritten(plain, (text) => text.slice(0, 20) + text.slice(20).replaceAll(' ', ','));
  for (const bytes of [inTextMode, withCommas]) mustMatch('An untidy file', decode(bytes).data, image.data);

  const depths = transform(image, { color: 'gray', type: 'float32' });
  const withHoles = encode({ ...depths, data: depths.data.map((depth, index) => (index % 97 < 5 ? 0 : depth)) });
  const planes = transform(image, { planar: true });
  const resize = { width: 480, height: 270 };
  const jobs = [
    ['`decode` of a P6 from Windows text mode', () => decode(inTextMode), 'the sound file', () => decode(raw), 6],
    ['`repair` of a sound P3', () => repair(plain), '`decode`', () => decode(plain), 2],
    ['a P3 with commas', () => decode(withCommas), 'one with blanks', () => decode(plain), 4],
    [
      'resizing floats with `noData`',
      () => transform(withHoles, { resize, noData: 0 }),
      'without it',
      () => transform(withHoles, { resize }),
      3,
    ],
    [
      'resizing a planar image',
      () => transform(planes, { resize }),
      'an interleaved one',
      () => transform(image, { resize }),
    ],
  ];
  const rows = jobs.map(([name, job, other, neighbour, goal]) => {
    const times = measure({ job, neighbour });
    return [name, figure(times.job), `${other}, ${figure(times.neighbour)}`, atMost(times.job / times.neighbour, goal)];
  });
  printTable('Untidy inputs of 1920×1080', ['job', 'ms', 'beside, ms', 'ratio'], rows);
}
