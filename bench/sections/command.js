// The command as a whole process, beside the tools that it would replace.
import { execSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { encode, transform } from '../../dist/index.js';
import { PHOTOGRAPH } from '../../test/support/public-files.js';
import { measureRuns } from '../measure.js';
import { scratchFolder } from '../scratch.js';
import { atMost, figure, printTable } from '../table.js';

const NODE = `'${process.execPath}'`;
const piped = (file, program) => `cat ${file} | ${program} | cat >/dev/null`;

/** Each has its name, our line, the peer and its line, and the goal. Files that are cut short must fail. */
const jobsOf = (ours) => [
  [
    '600 frames of 640×360, from a pipe to a pipe',
    piped('film.ppm', `${ours} convert - -o - --to ppm`),
    'cat',
    piped('film.ppm', 'cat'),
    2,
  ],
  [
    'the same, to gray',
    piped('film.ppm', `${ours} convert - -o - --to pgm --color gray`),
    'ppmtopgm',
    piped('film.ppm', 'ppmtopgm'),
    1,
  ],
  [
    '20,000 frames of 64×43, to gray',
    piped('small.ppm', `${ours} convert - -o - --to pgm --color gray`),
    'ppmtopgm',
    piped('small.ppm', 'ppmtopgm'),
    1.5,
  ],
  [
    'a P6 of 50 MB to gray',
    `${ours} convert large.ppm out.pgm --color gray`,
    'ppmtopgm',
    'ppmtopgm large.ppm >out.pgm',
    1.7,
  ],
  [
    'its thumbnail',
    `${ours} convert large.ppm out.png --resize 256x256 --fit inside`,
    'vipsthumbnail',
    'vipsthumbnail large.ppm -s 256 -o out.png',
    1.2,
  ],
  ['`check` of it, cut short', `! ${ours} check cut.ppm`, 'pamvalidate', '! pamvalidate <cut.ppm', 3],
  ['the same for the photograph as P3', `! ${ours} check text.ppm`, 'pamvalidate', '! pamvalidate <text.ppm', 3],
  ['`info` of a tiny file', `${ours} info tiny.ppm`, 'node', `${NODE} -e 0`, 2],
];

function writeInputs(folder) {
  const photograph = readFileSync(PHOTOGRAPH);
  const scaled = (width, height) => encode(transform(photograph, { resize: { width, height } }));
  const large = scaled(5000, 3333);
  const files = {
    'film.ppm': Buffer.concat(Array(600).fill(scaled(640, 360))),
    'small.ppm': Buffer.concat(Array(20000).fill(scaled(64, 43))),
    'large.ppm': large,
    'cut.ppm': large,
    'text.ppm': encode(transform(photograph), { plain: true }),
    'tiny.ppm': scaled(4, 3),
  };
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  for (const name of ['cut.ppm', 'text.ppm']) truncateSync(join(folder, name), Math.floor(files[name].length * 0.9));
}

export default async function command({ against }) {
  if (!existsSync(PHOTOGRAPH))
    return console.log("\nThe command is not measured: that needs Debian's libjxl-testdata.");
  const cwd = scratchFolder();
  writeInputs(cwd);
  const commandIn = (root) => `${NODE} '${resolve(root, 'dist/cli/bin.js')}'`;
  // Reading extra certificates would slow every start of Node, and so flatter us beside it.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const running = (line) => () => execSync(line, { cwd, env, stdio: 'ignore' });
  const earlierJobs = against && jobsOf(commandIn(against));
  const rows = [];
  for (const [index, [name, line, peer, peerLine, goal]] of jobsOf(
    commandIn(fileURLToPath(new URL('../..', import.meta.url))),
  ).entries()) {
    const contestants = { own: running(line) };
    if (spawnSync('sh', ['-c', `command -v ${peer}`]).status === 0) contestants.other = running(peerLine);
    if (against) contestants.earlier = running(earlierJobs[index][1]);
    const { own, other, earlier } = await measureRuns(contestants, 9, running('rm -f out.*'));
    const beside = other ? [`${peer} ${figure(other)}`, atMost(own / other, goal)] : ['', ''];
    rows.push([name, figure(own), ...beside, ...(against ? [atMost(own / earlier, 1)] : [])]);
  }
  printTable(
    'The command as a whole process',
    ['job', 'ms', 'beside, ms', 'ours ÷ theirs', ...(against ? ['÷ the earlier build'] : [])],
    rows,
  );
}
