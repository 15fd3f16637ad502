import { execFileSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MAIN_JOBS, RGBA } from '../jobs.js';
import { median } from '../measure.js';
import { scratchFolder } from '../scratch.js';
import { figure, printTable } from '../table.js';

/** Runs in a new page. Timers there are coarse, so decodes are timed ten at a time. */
async function timeInPage(options) {
  const bytes = new Uint8Array(await (await fetch('/image')).arrayBuffer());
  const { decode } = await import('/dist/index.js');
  const timeOf = (action, count) => {
    const start = performance.now();
    for (let turn = 0; turn < count; turn++) action();
    return (performance.now() - start) / count;
  };
  const first = timeOf(() => decode(bytes, options), 1);
  const { data } = decode(bytes, options);
  const [from, to] = [0, 1].map((value) => new Uint8Array(Math.max(bytes.length, data.length)).fill(value + 1));
  const ways = [() => decode(bytes, options), () => decode(bytes, { ...options, into: data }), () => to.set(from)];
  return { first, rounds: Array.from({ length: 15 }, () => ways.map((way) => timeOf(way, 10))) };
}

export default async function browser() {
  execFileSync(process.execPath, [fileURLToPath(new URL('../../scripts/ready.js', import.meta.url)), 'test/browser']);
  const { launchChromium, serve } = await import('../../test/browser/harness.js');
  const folder = scratchFolder();
  cpSync(new URL('../../dist', import.meta.url), join(folder, 'dist'), { recursive: true });
  writeFileSync(join(folder, 'index.html'), '');
  const [chromium, server] = await Promise.all([launchChromium(), serve(folder)]);
  const rows = [];
  for (const [name, job] of [
    ['P6', MAIN_JOBS[0]],
    ['P3', MAIN_JOBS.at(-1)],
  ]) {
    writeFileSync(join(folder, 'image'), job.make());
    const page = await chromium.newPage();
    await page.goto(`${server.origin}/index.html`);
    const { first, rounds } = await page.evaluate(timeInPage, RGBA);
    rows.push([name, figure(first), ...[0, 1, 2].map((way) => figure(median(rounds.map((round) => round[way]))))]);
    await page.close();
  }
  const head = ['file', 'first decode', 'later, new output', 'later, `into`', 'memory copy'];
  printTable(`Chromium ${chromium.version()}, 1920×1080 to RGBA, in ms`, head, rows);
  server.close();
  await chromium.close();
}
