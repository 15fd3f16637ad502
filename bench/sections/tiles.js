// Tiles of a mosaic that is far wider than they are.
import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as own from '../../dist/node/index.js';
import { createRandom } from '../../test/support/random.js';
import { compile, HAS_COMPILER } from '../compile.js';
import { measureRuns, mustMatch } from '../measure.js';
import { scratchFolder } from '../scratch.js';
import { atMost, figure, printTable } from '../table.js';

const HEIGHT = 2000;
const TILES = 40;

function writeMosaic(width, side) {
  const path = join(scratchFolder(), 'mosaic.pgm');
  const header = Buffer.from(`P5 ${width} ${HEIGHT} 255\n`);
  writeFileSync(path, Buffer.concat([header, Buffer.alloc(width * HEIGHT, 'a pattern of 23 letters')]), {
    flush: true,
  });
  const random = createRandom(width);
  const items = Array.from({ length: TILES }, () => ({
    path,
    crop: { left: random.between(0, width - side), top: random.between(0, HEIGHT - side), width: side, height: side },
  }));
  /** One positioned read for each row, into a new array. */
  function byHand({ crop: { left, top } }) {
    const data = new Uint8Array(side * side);
    const fd = openSync(path, 'r');
    for (let row = 0; row < side; row++)
      readSync(fd, data, row * side, side, header.length + (top + row) * width + left);
    closeSync(fd);
    return data;
  }
  return { path, items, byHand };
}

const callsOf = ({ decodeFile, decodeFileSync, decodeFiles }, items) => ({
  decodeFileSync: () => items.map(({ path, crop }) => decodeFileSync(path, { crop }).data),
  async decodeFiles() {
    const tiles = [];
    for await (const { image } of decodeFiles(items)) tiles.push(image.data);
    return tiles;
  },
  async decodeFile() {
    const tiles = [];
    for (const { path, crop } of items) tiles.push((await decodeFile(path, { crop })).data);
    return tiles;
  },
});

async function race({ width, side, goals = {}, evict }, earlier) {
  const { path, items, byHand } = writeMosaic(width, side);
  const calls = callsOf(own, items);
  const contestants = { byHand: () => items.map(byHand), ...calls };
  for (const [name, call] of Object.entries(calls)) mustMatch(name, (await call()).at(-1), byHand(items.at(-1)));
  for (const [name, call] of Object.entries(earlier ? callsOf(earlier, items) : {}))
    contestants[`earlier ${name}`] = call;
  const times = await measureRuns(contestants, evict ? 5 : 21, () => evict && execFileSync(evict, [path]));
  return Object.keys(calls).map((name) => [
    `${side}×${side} of ${width} wide${evict ? ', a cold cache' : ''}`,
    `\`${name}\``,
    figure(times[name] / TILES),
    atMost(times[name] / times.byHand, goals[name]),
    ...(earlier ? [atMost(times[name] / times[`earlier ${name}`])] : []),
  ]);
}

export default async function tiles({ against }) {
  const earlier = against && (await import(pathToFileURL(resolve(against, 'dist/node/index.js'))));
  const jobs = [
    { width: 30000, side: 256, goals: { decodeFileSync: 1.5, decodeFiles: 2 } },
    { width: 30000, side: 1024 },
    { width: 12000, side: 256 },
    { width: 4000, side: 256 },
    ...(HAS_COMPILER ? [{ width: 30000, side: 256, evict: compile('evict') }] : []),
  ];
  const rows = [];
  for (const job of jobs) rows.push(...(await race(job, earlier)));
  printTable(
    'Tiles of a PGM',
    ['tile', 'call', 'ms', '÷ one positioned read for each row', ...(earlier ? ['÷ the earlier build'] : [])],
    rows,
  );
}
