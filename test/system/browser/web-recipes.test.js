// The manual's recipes for a page, held against what they draw in Chromium.
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { encode, transform } from 'pnm-wasm';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { bytes } from '../../support/bytes.js';
import { fileOf, headerOf, randomImage } from '../../support/images.js';
import { createRandom } from '../../support/random.js';
import { SAMPLES } from '../../support/samples.js';
import { installTarball } from '../../support/tarball.js';
import { BUNDLERS } from './bundlers.js';
import { launchChromium, serve } from './harness.js';
import { openPage } from './page.js';

const MAIN = `import * as three from 'three';
  import * as pnm from 'pnm-wasm';
  import { drawMap } from './draw-map.js';
  import { inPicture } from './letterbox.js';
  import { answerWithPng } from './png-handler.js';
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
  Object.assign(window, { three, pnm, drawMap, inPicture, answerWithPng, showFrames, textureOf, thumbnailOf, canvas, worker, pixelsOf });`;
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

function startMap(page, url, range) {
  return page.evaluate(
    ([address, range]) => {
      Object.assign(window, { stopping: new AbortController(), shares: [] });
      const options = { signal: stopping.signal, onProgress: (share) => shares.push(share), range };
      return drawMap(address, canvas, options).catch(({ name, message }) => `${name}: ${message}`);
    },
    [url, range],
  );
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
  response.write(bytes('P5 3 1 65535\n', [31, 0, 31, 20, 31, 100]));
  await drawn(page).toEqual(gray(0, 51, 255));
  response.write('P2 2 1 9 7 3 ');
  await drawn(page).toEqual(gray(255, 0));
  response.end('The camera is too hot\nP2 1 1 9 1 ');
  expect(await outcome).toContain('Data is left over');
});

const RAMP = Array.from({ length: 12 }, (_, pixel) => pixel);
const gray = (...levels) => levels.flatMap((level) => [level, level, level, 255]);
const RAMP_DRAWN = gray(...RAMP.map((pixel) => Math.round((pixel * 255) / 11)));
const RED = RAMP.flatMap(() => [255, 0, 0, 255]);
const CR_LF = bytes(
  'P6\r\n4 3\r\n255\r\n',
  RAMP.flatMap(() => [255, 0, 0]),
);
const DIM = encode({ width: 4, height: 3, channels: 1, data: Uint16Array.from(RAMP, (pixel) => 300 + 10 * pixel) });
const DEPTHS = encode({ width: 4, height: 3, channels: 1, data: Float32Array.from(RAMP, (pixel) => 20 + pixel) });
const CUT = DIM.subarray(0, -3);

test.each([
  ['a dim 16-bit file', DIM, [300, 410]],
  ['a depth map', DEPTHS, [20, 31]],
])('%s is drawn as a map in the range that is given, and as frames in its own', async (_, file, range) => {
  app.write('map', file);
  const page = await open();
  expect(await startMap(page, '/map', range)).toBeUndefined();
  await drawn(page).toEqual(RAMP_DRAWN);
  await page.evaluate(async () => showFrames(await fetch('/map'), Object.assign(canvas, { width: 1 })));
  await drawn(page).toEqual(RAMP_DRAWN);
});

test.each([
  ['a CR LF header', CR_LF, 'text mode'],
  ['a cut file', CUT, 'PnmError'],
])('%s is refused as a map and as frames, and nothing wrong is drawn', async (_, file, words) => {
  app.write('map', file);
  const page = await open();
  expect(await startMap(page, '/map')).toContain(words);
  expect(await page.evaluate(async () => showFrames(await fetch('/map'), canvas).catch(String))).toContain(words);
  expect(new Set(await page.evaluate(() => pixelsOf(canvas)))).toEqual(new Set([0]));
});

test('untidy files get true thumbnails from the worker and from the handler, and a cut one its error', async () => {
  const page = await open();
  const results = await page.evaluate(
    async (files) => {
      const blobs = files.map((file) => new Blob([Uint8Array.from(file)]));
      const fromWorker = async (blob) => {
        const { bitmap, code } = await thumbnailOf(worker, blob);
        return code ?? pixelsOf(bitmap);
      };
      const fromHandler = async (body) => {
        const response = await answerWithPng(new Request('/', { method: 'POST', body }));
        return response.ok ? pixelsOf(await createImageBitmap(await response.blob())) : response.status;
      };
      return [await Promise.all(blobs.map(fromWorker)), await Promise.all(blobs.map(fromHandler))];
    },
    [CR_LF, DIM, DEPTHS, CUT].map((file) => [...file]),
  );
  expect(results).toEqual([
    [RED, RAMP_DRAWN, RAMP_DRAWN, 'TRUNCATED'],
    [RED, RAMP_DRAWN, RAMP_DRAWN, 400],
  ]);
});

test.each([
  ['cancelling', (page) => page.evaluate(() => stopping.abort()), 'AbortError'],
  ['a bad frame', (_, response) => response.write('P2 1 1 9 x '), 'PnmError'],
])('frames of one shape share their buffers, and %s closes the connection', async (_, end, words) => {
  const [page, feed] = await Promise.all([open(), openFeed()]);
  const outcome = page.evaluate(async (url) => {
    Object.assign(window, { stopping: new AbortController(), buffers: new Set() });
    const { putImageData } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.putImageData = function (picture, ...place) {
      buffers.add(picture.data.buffer);
      putImageData.call(this, picture, ...place);
    };
    const { readImage } = pnm.AsyncPnmReader.prototype;
    pnm.AsyncPnmReader.prototype.readImage = async function (into) {
      const frame = await readImage.call(this, into);
      buffers.add(frame.data.buffer);
      return frame;
    };
    return showFrames(await fetch(url), canvas, { signal: stopping.signal }).catch(String);
  }, feed.url);
  const response = await feed.answer;
  response.write('P2 2 1 9 1 2 P2 2 1 9 1 2 P2 2 1 9 7 3 ');
  await drawn(page).toEqual(gray(255, 0));
  expect(await page.evaluate(() => buffers.size)).toBe(2);
  await Promise.all([once(response, 'close'), end(page, response)]);
  expect(await outcome).toContain(words);
});

test.each([
  [301, 100],
  [50, 211],
  [7, 5],
  [900, 1],
])('the box that a white picture of %ix%i fills in a letterbox is that picture', async (width, height) => {
  const letterbox = { width: 64, height: 49 };
  const white = { width, height, channels: 1, data: new Uint8Array(width * height).fill(255) };
  const { data } = transform(white, { resize: { ...letterbox, fit: 'contain' } });
  const [first, last] = [data.indexOf(255), data.lastIndexOf(255)];
  const [left, top] = [first % 64, Math.floor(first / 64)];
  const box = { left, top, width: (last % 64) + 1 - left, height: Math.floor(last / 64) + 1 - top };
  const found = await (await open()).evaluate((given) => inPicture(...given), [box, letterbox, { width, height }]);
  expect(found).toEqual({ left: 0, top: 0, width: expect.closeTo(width, 9), height: expect.closeTo(height, 9) });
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
