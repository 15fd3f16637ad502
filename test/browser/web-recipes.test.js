// The manual's recipes for a page, held against what they draw in Chromium.
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { transform } from 'pnm-wasm';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { fileOf, headerOf, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { SAMPLES } from '../support/samples.js';
import { installTarball } from '../support/tarball.js';
import { BUNDLERS } from './bundlers.js';
import { launchChromium, serve } from './harness.js';
import { openPage } from './page.js';

const MAIN = `import * as three from 'three';
  import * as pnm from 'pnm-wasm';
  import { drawMap } from './draw-map.js';
  import { showFrames } from './show-frames.js';
  import { textureOf } from './texture.js';
  import { thumbnailOf } from './thumbnails.js';
  const canvas = document.querySelector('canvas');
  const worker = new Worker(new URL('./thumbnail-worker.js', import.meta.url), { type: 'module' });
  function pixelsOf(source) {
    const context = new OffscreenCanvas(source.width, source.height).getContext('2d');
    context.drawImage(source, 0, 0);
    return [...context.getImageData(0, 0, source.width, source.height).data];
  }
  Object.assign(window, { three, pnm, drawMap, showFrames, textureOf, thumbnailOf, canvas, worker, pixelsOf });`;
const random = createRandom(1);
const rgbaOf = (file, options) => [...transform(file, { type: 'uint8', color: 'rgba', ...options }).data];
let [app, browser, server] = [];

beforeAll(async () => {
  app = installTarball();
  symlinkSync(fileURLToPath(new URL('node_modules/three', import.meta.url)), app.at('node_modules/three'));
  for (const { name, code } of SAMPLES) app.write(`page/${name}`, code);
  app.write(
    'page/index.html',
    '<canvas></canvas><input type="file" multiple><script type="module" src="./main.js"></script>',
  );
  app.write('page/main.js', MAIN);
  await BUNDLERS.vite(app.at('page'), app.at('built'));
  [browser, server] = await Promise.all([launchChromium(), serve(app.at())]);
});
afterAll(() => Promise.all([browser?.close(), server?.close(), app?.remove()]));

const open = () => openPage(browser, `${server.origin}/built/index.html`);
const drawn = (page) => expect.poll(() => page.evaluate(() => pixelsOf(canvas)), { timeout: 30_000 });

/** A server whose one answer the test writes by hand. */
async function openFeed() {
  const feed = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => feed.close().closeAllConnections());
  await once(feed, 'listening');
  const answer = once(feed, 'request').then(([, response]) => response.setHeader('Access-Control-Allow-Origin', '*'));
  return { url: `http://127.0.0.1:${feed.address().port}/`, answer };
}

function startMap(page, url) {
  return page.evaluate((address) => {
    Object.assign(window, { stopping: new AbortController(), shares: [] });
    const options = { signal: stopping.signal, onProgress: (share) => shares.push(share) };
    return drawMap(address, canvas, options).catch(({ name, message }) => `${name}: ${message}`);
  }, url);
}

test.each(['P2', 'P4', 'P5', 'P6', 'PF'])('a map of %s is drawn whole', async (magic) => {
  const file = fileOf(randomImage(random, { magic, width: 21, height: 37 }));
  app.write('map', file);
  const page = await open();
  expect(await startMap(page, '/map')).toBeUndefined();
  await drawn(page).toEqual(rgbaOf(file));
  expect(await page.evaluate(() => shares.at(-1))).toBe(1);
});

test.each([
  ['cancelling', (page) => page.evaluate(() => stopping.abort()), 'AbortError'],
  ['a bad sample', (_, response) => response.write(new Uint8Array(160).fill(255)), 'above maxval'],
])('a map shows the rows that have come, and %s ends the download', async (_, end, words) => {
  const image = randomImage(random, { magic: 'P5', maxval: 100, width: 10, height: 64 });
  const [page, feed] = await Promise.all([open(), openFeed()]);
  const outcome = startMap(page, feed.url);
  const response = await feed.answer;
  response.write(fileOf(image).subarray(0, headerOf(image).length + 165));
  await drawn(page).toEqual(rgbaOf(fileOf(image)).fill(0, 160 * 4));
  expect(await page.evaluate(() => shares)).toEqual([0.25]);
  await Promise.all([once(response, 'close'), end(page, response)]);
  expect(await outcome).toContain(words);
});

test('a map that is not there says so', async () => {
  expect(await startMap(await open(), '/nothing')).toContain('HTTP 404');
});

test('each dropped file gets its own thumbnail or its own error', async () => {
  const large = fileOf(randomImage(random, { magic: 'P6', width: 900, height: 300 }));
  const small = fileOf(randomImage(random, { magic: 'P2', maxval: 4095, width: 5, height: 4 }));
  const files = [large, 'P5 9 9 255 cut', gzipSync(small), '', gzipSync(large).subarray(0, 999), small];
  const page = await open();
  await page.setInputFiles(
    'input',
    files.map((file, index) => app.write(`dropped/${index}`, file)),
  );
  const results = await page.evaluate(async () => {
    const answers = await Promise.all(
      [...document.querySelector('input').files].map((file) => thumbnailOf(worker, file)),
    );
    return answers.map(({ bitmap, code, message }) => (bitmap ? pixelsOf(bitmap) : (code ?? message)));
  });
  const resize = { width: 128 };
  expect(results).toEqual([
    rgbaOf(large, { resize }),
    'TRUNCATED',
    rgbaOf(small),
    'TRUNCATED',
    expect.stringContaining('TypeError'),
    rgbaOf(small),
  ]);
});

test('each live frame is shown at once in its own range, and text between frames is an error', async () => {
  const [page, feed] = await Promise.all([open(), openFeed()]);
  const outcome = page.evaluate(
    async (url) => showFrames(await fetch(url), canvas).catch(({ message }) => message),
    feed.url,
  );
  const response = await feed.answer;
  const gray = (...levels) => levels.flatMap((level) => [level, level, level, 255]);
  response.write(bytes('P5 3 1 65535\n', [31, 0, 31, 20, 31, 100]));
  await drawn(page).toEqual(gray(0, 51, 255));
  response.write('P2 2 1 9 7 3 ');
  await drawn(page).toEqual(gray(255, 0));
  response.end('The camera is too hot\nP2 1 1 9 1 ');
  expect(await outcome).toContain('Data is left over');
});

test('three.js draws the very samples, the right way up', async () => {
  const file = bytes('P6 2 2 255\n', [128, 64, 32, 1, 2, 3, 200, 100, 50, 255, 0, 254]);
  const page = await open();
  const pixels = await page.evaluate(
    (numbers) => {
      const renderer = new three.WebGLRenderer();
      renderer.setSize(2, 2);
      const material = new three.MeshBasicMaterial({ map: textureOf(Uint8Array.from(numbers)) });
      const scene = new three.Scene().add(new three.Mesh(new three.PlaneGeometry(2, 2), material));
      renderer.render(scene, new three.OrthographicCamera(-1, 1, 1, -1, -1, 1));
      return pixelsOf(renderer.domElement);
    },
    [...file],
  );
  expect(pixels).toEqual(rgbaOf(file));
});

test('a page that has used up its memories on workspaces is told so, and can still decode', async () => {
  const page = await open();
  const outcome = await page.evaluate(() => {
    window.kept = [];
    try {
      while (kept.length < 20_000) kept.push(pnm.createWorkspace({ inputBytes: 9, outputBytes: 9 }));
    } catch ({ code, message }) {
      return [code, message, pnm.decode(new TextEncoder().encode('P2 1 1 9 4 ')).data[0]];
    }
  });
  expect(outcome).toEqual(['WASM_UNAVAILABLE', expect.stringMatching(/^(?!.*ulimit).*use fewer workspaces/), 4]);
});
