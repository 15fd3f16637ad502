import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MAIN_JOBS } from '../jobs.js';
import { median } from '../measure.js';
import { servePage } from '../pages.js';
import { atMost, figure, printTable } from '../table.js';

/** Runs in a new page. Timers there are coarse, so each later figure is a mean over some milliseconds. */
async function timeInPage([url, options, rounds]) {
  const bytes = new Uint8Array(await (await fetch(url)).arrayBuffer());
  const { decode } = await import('/dist/index.js');
  const timeOf = (action, least) => {
    const start = performance.now();
    let count = 0;
    do {
      action();
      count++;
    } while (performance.now() - start < least);
    return (performance.now() - start) / count;
  };
  const [first, later] = [0, 200].map((least) => timeOf(() => decode(bytes, options), least));
  const { data } = decode(bytes, options);
  const [from, to] = [0, 1].map((value) => new Uint8Array(Math.max(bytes.length, data.byteLength)).fill(value + 1));
  const ways = [() => decode(bytes, { ...options, into: data }), () => to.set(from)];
  return { first, later, rounds: Array.from({ length: rounds }, () => ways.map((way) => timeOf(way, 40))) };
}

export default async function browser() {
  const { folder, server, ENGINES } = await servePage();
  for (const [index, job] of MAIN_JOBS.entries()) writeFileSync(join(folder, `${index}`), job.make());
  const rows = MAIN_JOBS.map(({ name }) => [name]);
  const firsts = [];
  for (const [name, launch] of Object.entries(ENGINES)) {
    const engine = await launch();
    const time = (index, rounds) =>
      engine.evaluate(`${server.origin}/index.html`, timeInPage, [`/${index}`, MAIN_JOBS[index].options, rounds]);
    const pages = [];
    for (let page = 0; page < 7; page++) pages.push(await time(0, 0));
    const [first, later] = ['first', 'later'].map((key) => median(pages.map((page) => page[key])));
    firsts.push([name, figure(first), figure(later), atMost(first / later, name === 'Chromium' ? 2 : undefined)]);
    for (const [index, row] of rows.entries()) {
      const { rounds } = await time(index, 7);
      const [into, copy] = [0, 1].map((way) => median(rounds.map((round) => round[way])));
      row.push(`${figure(into)} ms, ${atMost(into / copy)}`);
    }
    await engine.close();
  }
  printTable(`${MAIN_JOBS[0].name} on a new page`, ['browser', 'first, ms', 'later, new output, ms', 'ratio'], firsts);
  printTable('With `into`, and times a memory copy', ['job', ...Object.keys(ENGINES)], rows);
  server.close();
}
