// What the async calls leave for the program around them.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as main from '../../dist/index.js';
import * as png from '../../dist/png/index.js';
import { PHOTOGRAPH } from '../../test/support/public-files.js';
import { drain, writeFiles } from '../files.js';
import { noiseFile } from '../inputs.js';
import { measureRuns } from '../measure.js';
import { servePage } from '../pages.js';
import { measureStalls } from '../stalls.js';
import { atMost, figure, printTable } from '../table.js';

const STALLS = [
  ['`encodePng` of the photograph', 'encodePng', 50],
  ['`decodeFrom` of 6000×6000, from a `Blob`', 'decodeFile', 50],
  ['the same from a ready stream', 'decodeStream', 50],
  ['`transformFrom` of it, from a `Blob`', 'transformFile', 50],
  ['the same from a ready stream', 'transformStream', 50],
  ['50 photographs at once through `pngStream`', 'thumbnails', 25],
  ['10,000 of 48×48 in a row', 'small', 25],
];

const under = (value, goal) => `${figure(value)} (${value < goal ? '' : 'MISSED '}< ${goal})`;

function printStalls(place, [own, earlier]) {
  const rows = STALLS.map(([name, key, nodeGoal]) => [
    name,
    under(own[key].longest, place === 'Node' ? nodeGoal : 50),
    figure(own[key].total),
    ...(earlier ? [figure(earlier[key].longest), atMost(own[key].overLastBuild, 1.1)] : []),
  ]);
  rows.push(['`transformFrom` with a timeout of 5 ms', '', under(own.timeout.total, 25)]);
  rows.push(['two streams at once, over one after the other', '', atMost(own.twoStreams.ratio, 1.2)]);
  const head = ['job', 'longest stall, ms', 'whole time, ms', ...(earlier ? ['earlier stall', '÷ earlier time'] : [])];
  printTable(`Sharing the thread in ${place}`, head, rows);
}

async function inChromium(against) {
  const { folder, server, ENGINES } = await servePage();
  cpSync(PHOTOGRAPH, join(folder, 'photograph'));
  cpSync(new URL('../stalls.js', import.meta.url), join(folder, 'stalls.js'));
  if (against) cpSync(join(against, 'dist'), join(folder, 'earlier'), { recursive: true });
  const inPage = async (folders) => {
    const load = (build) => Promise.all([import(`/${build}/index.js`), import(`/${build}/png/index.js`)]);
    const photograph = new Uint8Array(await (await fetch('/photograph')).arrayBuffer());
    return (await import('/stalls.js')).measureStalls(await Promise.all(folders.map(load)), photograph);
  };
  try {
    const engine = await ENGINES.Chromium();
    const folders = against ? ['dist', 'earlier'] : ['dist'];
    printStalls('Chromium', await engine.evaluate(`${server.origin}/index.html`, inPage, folders));
    await engine.close();
  } catch (error) {
    if (!/not on PATH/.test(error.message)) throw error;
    console.log(`\nChromium is not measured: ${error.message}`);
  } finally {
    server.close();
  }
}

function stalledMebibytes() {
  const program = `const { transformFrom } = await import(${JSON.stringify(new URL('../../dist/index.js', import.meta.url))});
    const start = Buffer.concat([Buffer.from('P6 6000 4000 255\\n'), Buffer.alloc(1000)]);
    const before = process.memoryUsage.rss();
    const uploads = Array.from({ length: 100 }, () => new ReadableStream({ start: (stream) => stream.enqueue(start) }));
    for (const upload of uploads) transformFrom(upload, { resize: { width: 64 }, maxBytes: 2 ** 20 });
    setTimeout(() => console.log((process.memoryUsage.rss() - before) / 2 ** 20, uploads.length), 500);`;
  return Number.parseFloat(execFileSync(process.execPath, ['--input-type=module', '-e', program]));
}

async function printGrowth() {
  const [row, column] = [noiseFile(60000, 1, 1, 255), noiseFile(1, 60000, 1, 255)];
  const paths = writeFiles(20000, noiseFile(48, 48, 3, 255));
  const times = await measureRuns(
    {
      toColumn: () => main.transform(row, { resize: { width: 1, height: 60000 } }),
      toRow: () => main.transform(column, { resize: { width: 60000, height: 1 } }),
      far: () => drain(paths, { readAhead: 65536 }),
      near: () => drain(paths, { readAhead: 1024 }),
    },
    3,
  );
  printTable(
    'Memory and time that must follow the job',
    ['job', 'result'],
    [
      ['100 stalled uploads with a `maxBytes` of 1 MiB, in MiB', under(stalledMebibytes(), 100)],
      ['60000×1 to 1×60000, over the reverse', atMost(times.toColumn / times.toRow)],
      ['`readAhead: 65536`, over 1024', atMost(times.far / times.near)],
    ],
  );
}

export default async function sharing({ against }) {
  if (!existsSync(PHOTOGRAPH)) return console.log("\nSharing is not measured: that needs Debian's libjxl-testdata.");
  const photograph = readFileSync(PHOTOGRAPH);
  const load = (entry) => import(pathToFileURL(resolve(against, 'dist', entry)));
  const builds = [[main, png]];
  if (against) builds.push([await load('index.js'), await load('png/index.js')]);
  printStalls('Node', await measureStalls(builds, photograph));
  await inChromium(against);
  await printGrowth();
}
