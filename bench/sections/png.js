import { execSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { decode } from '../../dist/index.js';
import { encodePng } from '../../dist/png/index.js';
import { PHOTOGRAPH, pageOfText } from '../../test/support/public-files.js';
import { measureRuns } from '../measure.js';
import { scratchFolder } from '../scratch.js';
import { atLeast, atMost, figure, printTable } from '../table.js';

const BIN = fileURLToPath(new URL('../../dist/cli/bin.js', import.meta.url));
const folder = scratchFolder();
const shell = (line, input) => execSync(line, { cwd: folder, input, maxBuffer: 2 ** 28 });

async function library(name, file, speedGoal, sizeGoal) {
  const image = decode(file);
  const { width, height, channels, data } = decode(file, { type: 'uint8' });
  const times = await measureRuns({
    own: () => encodePng(image),
    sharp: () => sharp(data, { raw: { width, height, channels } }).png().toBuffer(),
  });
  const { length } = await encodePng(image);
  return [
    name,
    figure(times.own),
    atLeast(times.sharp / times.own, speedGoal),
    Math.round(length / 1000),
    atMost(length / shell('pamtopng', file).length, sizeGoal),
  ];
}

async function commands() {
  const lines = {
    'pnm-wasm convert': `'${process.execPath}' '${BIN}' convert ${PHOTOGRAPH} -o 0.png --force`,
    pamtopng: `pamtopng ${PHOTOGRAPH} > 1.png`,
    ...(spawnSync('vips', ['-v']).status === 0 && { 'vips pngsave': `vips pngsave ${PHOTOGRAPH} 2.png` }),
  };
  const times = await measureRuns(
    Object.fromEntries(Object.entries(lines).map(([name, line]) => [name, () => shell(line)])),
    5,
  );
  return Object.entries(times).map(([name, time], index) => [
    name,
    figure(time),
    Math.round(statSync(join(folder, `${index}.png`)).size / 1000),
  ]);
}

async function interrupt() {
  writeFileSync(join(folder, 'large'), Buffer.concat(Array(20).fill(readFileSync(PHOTOGRAPH))));
  const child = spawn(process.execPath, [BIN, 'convert', 'large', 'large.png'], { cwd: folder });
  await setTimeout(1000);
  const start = performance.now();
  child.kill('SIGINT');
  await once(child, 'exit');
  return performance.now() - start;
}

export default async function png() {
  sharp.concurrency(1);
  printTable(
    '`encodePng`',
    ['image', 'ms', "lead over sharp's default", 'KB', 'size ÷ pamtopng'],
    [
      await library('the photograph', readFileSync(PHOTOGRAPH), 1.5, 1.05),
      await library('a gray page of text', pageOfText('pgmraw'), undefined, 1.15),
      await library('a bilevel page', pageOfText('pbmraw'), undefined, 1.15),
    ],
  );
  printTable('The photograph from file to file, with start-up', ['command', 'ms', 'KB'], await commands());
  console.log(`\nAn interrupt ends \`convert\` in ${figure(await interrupt())} ms (goal: 1000).`);
}
