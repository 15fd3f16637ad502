import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { drawChart } from '../chart.js';
import { MAIN_JOBS, prepare, SMALL_JOB } from '../jobs.js';
import { measure, measureRuns } from '../measure.js';
import { peersFor, stopPeers } from '../peers.js';
import { atLeast, atMost, figure, printTable } from '../table.js';

async function race(job) {
  const bytes = job.make();
  const { ways, expected, header } = prepare(job, bytes);
  const { peers, notes } = peersFor(job, bytes, header, expected);
  const { 'napi-rs': napi, ...others } = peers;
  const times = measure({ ...ways, ...others });
  // It frees its memory only when the event loop turns. Turns help a new output of ours too, so that is timed alike.
  if (napi) Object.assign(times, await measureRuns({ fresh: ways.fresh, 'napi-rs': napi }, 51, () => setTimeout(1)));
  const [peer] = Object.keys(peers).sort((first, second) => times[first] - times[second]);
  return { ...job, times, peer, notes };
}

export default async function main({ charts }) {
  const results = [];
  for (const job of [...MAIN_JOBS, SMALL_JOB]) results.push(await race(job));
  stopPeers();
  printTable(
    'Ratios, with their goals',
    ['job', 'workspace ÷ copy', '`into` ÷ copy', 'fastest peer ÷ new output', 'JavaScript loop ÷ `into`'],
    results.map(({ name, times, peer, goals }) => [
      name,
      atMost(times.workspace / times.copy, goals[0]),
      atMost(times.into / times.copy, goals[1]),
      `${atLeast(times[peer] / times.fresh, goals[2])} ${peer}`,
      atLeast(times.loop / times.into, goals[3]),
    ]),
  );
  const columns = [
    'copy',
    'workspace',
    'into',
    'fresh',
    'clone',
    'loop',
    'thi.ng',
    'fitbit',
    'wasm-vips',
    'magick-wasm',
    'napi-rs',
  ];
  printTable(
    'Milliseconds',
    ['job', ...columns.map((column) => ({ fresh: 'new output', clone: '`slice` of the output' })[column] ?? column)],
    results.map(({ name, times }) => [name, ...columns.map((column) => (times[column] ? figure(times[column]) : '–'))]),
  );
  console.log();
  for (const { name, notes } of results) for (const note of notes) console.log(`- ${name}: ${note}.`);
  if (charts) writeFileSync(join(charts, 'benchmark.svg'), drawChart(results.slice(0, -1)));
}
