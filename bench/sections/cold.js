// A new page in Chromium that imports a bundle of `decode` and decodes one image, beside a hand-written parser.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { noiseFile } from '../inputs.js';
import { median } from '../measure.js';
import { servePage } from '../pages.js';
import { figure, printTable } from '../table.js';

const PAGES = 21;
const SIZES = [
  [64, 48],
  [640, 480],
  [1280, 720],
  [1920, 1080],
  [2560, 1600],
];
const RGBA = { type: 'uint8', color: 'rgba' };

/** The main thread's own milliseconds for the first image, and then for each of twenty more into the same array. */
async function timeNewPage(browser, origin, name) {
  // Each context has a process of its own, with nothing compiled.
  const page = await (await browser.newContext()).newPage();
  await page.goto(`${origin}/index.html`);
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const spent = async () =>
    (await session.send('Performance.getMetrics')).metrics.find((metric) => metric.name === 'TaskDuration').value;
  const timeOf = async (expression) => {
    const before = await spent();
    await session.send('Runtime.evaluate', { expression, awaitPromise: true });
    return ((await spent()) - before) * 1000;
  };
  await timeOf(`fetch('/image').then((response) => response.bytes()).then((bytes) => void (window.bytes = bytes))`);
  const options = JSON.stringify(RGBA);
  const first = await timeOf(
    `import('/${name}.js').then(({ decode }) => { window.decode = decode; window.into = decode(bytes, ${options}).data; })`,
  );
  const later = await timeOf(`for (let frame = 0; frame < 20; frame++) decode(bytes, { ...${options}, into }); 0`);
  await page.context().close();
  return { first, later: later / 20 };
}

export default async function cold({ against }) {
  const { folder, server } = await servePage();
  const { launchChromium } = await import('../../test/system/browser/harness.js');
  const sources = {
    own: fileURLToPath(new URL('../../dist/modules/index.js', import.meta.url)),
    hand: fileURLToPath(new URL('../hand-parser.js', import.meta.url)),
    ...(against && { earlier: join(against, 'dist/index.js') }),
  };
  for (const [name, path] of Object.entries(sources)) {
    const stdin = { contents: `export { decode } from ${JSON.stringify(path)};`, resolveDir: '.' };
    await build({ stdin, bundle: true, minify: true, format: 'esm', outfile: join(folder, `${name}.js`) });
  }
  const browser = await launchChromium();
  const rows = [];
  for (const [width, height] of SIZES) {
    writeFileSync(join(folder, 'image'), noiseFile(width, height, 3, 255));
    const runs = Object.fromEntries(Object.keys(sources).map((name) => [name, []]));
    for (let page = 0; page < (rows.length === 0 ? PAGES : 5); page++) {
      for (const name of Object.keys(sources)) runs[name].push(await timeNewPage(browser, server.origin, name));
    }
    const timeOf = (name, key = 'first') => median(runs[name].map((run) => run[key]));
    const beyond = (name) => (timeOf(name) - timeOf('hand')).toFixed(1);
    const lead = `${figure(timeOf('hand', 'later') / timeOf('own', 'later'))}×`;
    rows.push([
      `${width}×${height}`,
      figure(timeOf('own')),
      figure(timeOf('hand')),
      beyond('own'),
      lead,
      against && beyond('earlier'),
    ]);
  }
  await browser.close();
  server.close();
  const head = ['P6 to RGBA', 'ours', 'hand-written', 'beyond it', 'our lead on later frames'];
  printTable("A cold page: the main thread's milliseconds", against ? [...head, 'earlier, beyond it'] : head, rows);
}
