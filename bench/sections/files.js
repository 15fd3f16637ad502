import { closeSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { read } from '@thi.ng/pixel-io-netpbm/read';
import { decode } from '../../dist/index.js';
import { decodeFiles } from '../../dist/node/index.js';
import heavyMap from '../heavy-map.js';
import { noiseFile } from '../inputs.js';
import { RGBA } from '../jobs.js';
import { measureRuns, mustMatch } from '../measure.js';
import { scratchFolder } from '../scratch.js';
import { atLeast, atMost, figure, printTable } from '../table.js';

function writeFiles(count, bytes) {
  const folder = scratchFolder();
  const paths = Array.from({ length: count }, (_, index) => join(folder, `${index}.ppm`));
  for (const path of paths) writeFileSync(path, bytes);
  return paths;
}

async function drain(paths, options, check) {
  for await (const result of decodeFiles(paths, { ...RGBA, ...options })) {
    if (result.error) throw result.error;
    check?.(result);
  }
}

async function race(count, width, height, goals) {
  const bytes = noiseFile(width, height, 3, 255);
  const paths = writeFiles(count, bytes);
  const expected = decode(bytes, RGBA).data;
  for (const threads of [undefined, 2])
    await drain(paths, { threads }, ({ image }) => mustMatch('decodeFiles', image.data, expected));
  const room = new Uint8Array(bytes.length);
  const times = await measureRuns({
    own: () => drain(paths),
    threaded: () => drain(paths, { threads: 2 }),
    bare() {
      for (const path of paths) {
        const fd = openSync(path, 'r');
        readSync(fd, room);
        closeSync(fd);
      }
    },
    async waiting() {
      for (const path of paths) read(await readFile(path));
    },
    blocking() {
      for (const path of paths) read(readFileSync(path));
    },
  });
  const leads = [
    atLeast(times.waiting / times.own, goals[0]),
    atLeast(times.blocking / times.own, goals[1]),
    atMost(times.own / times.bare, goals[2]),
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
    ],
    [await race(5000, 48, 48, [6, 1.2, 1.8]), await race(60, 1920, 1080, [3.5, 3])],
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
