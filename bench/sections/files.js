import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { read } from '@thi.ng/pixel-io-netpbm/read';
import { decode } from '../../dist/index.js';
import { decodeInWorkspace, drain, readAndCopy, readBare, writeFiles } from '../files.js';
import heavyMap from '../heavy-map.js';
import { noiseFile } from '../inputs.js';
import { RGBA } from '../jobs.js';
import { measureRuns, mustMatch } from '../measure.js';
import { atLeast, atMost, figure, printTable } from '../table.js';

async function race(count, width, height, goals) {
  const bytes = noiseFile(width, height, 3, 255);
  const paths = writeFiles(count, bytes);
  const expected = decode(bytes, RGBA).data;
  for (const options of [{}, { reuse: true }, { threads: 2 }])
    await drain(paths, options, ({ image }) => mustMatch('decodeFiles', image.data, expected));
  const buffer = new Uint8Array(bytes.length);
  const copy = new Uint8Array(bytes.length);
  const times = await measureRuns({
    own: () => drain(paths),
    threaded: () => drain(paths, { threads: 2 }),
    reusing: () => drain(paths, { reuse: true }),
    bare: () => readBare(paths, buffer),
    byHand: () => decodeInWorkspace(paths),
    copying: () => readAndCopy(paths, buffer, copy),
    async waiting() {
      for (const path of paths) read(await readFile(path));
    },
    blocking() {
      for (const path of paths) read(readFileSync(path));
    },
  });
  const leads = [
    atLeast(times.waiting / times.own, goals.waiting),
    atLeast(times.blocking / times.own, goals.blocking),
    atMost(times.own / times.bare, goals.bare),
    atMost(times.reusing / times.bare),
    atMost(times.copying / times.bare),
    atMost(times.reusing / times.byHand, goals.reusing),
  ];
  return [`${count} of ${width}×${height}`, figure(times.own), figure(times.threaded), ...leads];
}

export default async function files() {
  printTable(
    'Files to RGBA, warm cache',
    [
      'files',
      '`decodeFiles`, ms',
      '`threads: 2`, ms',
      'lead over `await readFile` + thi.ng',
      'over `readFileSync` + thi.ng',
      '÷ bare open, read, close',
      'the same with `reuse`',
      'the same for a read and one copy',
      '`reuse` ÷ a hand-written loop in a workspace',
    ],
    [
      await race(5000, 48, 48, { waiting: 6, blocking: 1.2, bare: 1.8 }),
      await race(400, 640, 480, { reusing: 1.15 }),
      await race(60, 1920, 1080, { waiting: 3.5, blocking: 3, reusing: 1.15 }),
    ],
  );

  const bytes = noiseFile(48, 48, 3, 255);
  const paths = writeFiles(800, bytes);
  const hash = heavyMap(decode(bytes, RGBA));
  const mapped = (threads) => () =>
    drain(paths, { threads, map: new URL('../heavy-map.js', import.meta.url) }, ({ value }) => {
      if (value !== hash) throw new Error('map gives a wrong value');
    });
  const { one, two } = await measureRuns({ one: mapped(1), two: mapped(2) }, 3);
  printTable(
    'A CPU-heavy `map`',
    ['files', 'one thread, ms', 'two, ms', 'gain'],
    [['800 of 48×48', figure(one), figure(two), atLeast(one / two, 1.6)]],
  );
}
