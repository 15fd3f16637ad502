import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { decode as decodePng } from 'fast-png';
import { encode } from 'pnm-wasm';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { bytes, utf16 } from '../../support/bytes.js';
import { HIDDEN_PICTURES } from '../../support/hidden-pictures.js';
import { DEPTH_MAPS, EXPOSURES, imageOf, missedProbes, SCENES } from '../../support/scenes.js';
import { ROOT } from '../../support/scratch.js';
import { installTarball } from '../../support/tarball.js';
import { launchFirefox } from './engines.js';
import { launchChromium, serve } from './harness.js';
import { openPage } from './page.js';

let app;
let browser;
let server;

beforeAll(async () => {
  app = installTarball();
  cpSync(join(ROOT, 'examples'), app.at('examples'), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules/esbuild'), app.at('node_modules/esbuild'));
  app.write('tsconfig.json', '{}');
  // As in a clone, where a module that is imported only for its effects would be dropped.
  app.write('examples/package.json', '{ "type": "module", "sideEffects": false }');
  execFileSync(process.execPath, [app.at('examples/viewer/serve.js'), '--out', app.at('viewer')]);
  [browser, server] = await Promise.all([launchChromium(), serve(app.at())]);
});
afterAll(() => Promise.all([browser?.close(), server?.close(), app?.remove()]));

const settled = (page) => page.waitForSelector('body[aria-busy=false]');
const pixelsOf = (page) =>
  page.$eval('canvas', (canvas) => [...canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data]);
const redsOf = async (page) => (await pixelsOf(page)).filter((_, index) => index % 4 === 0);
const eventually = (read) => expect.poll(read, { timeout: 30_000 });

async function openWith(files, options) {
  const page = await openPage(browser, `${server.origin}/viewer/index.html`, options);
  await settled(page);
  const picked = Object.entries(files).map(([name, file]) => ({
    name,
    mimeType: 'image/x-portable-anymap',
    buffer: Buffer.from(bytes(file)),
  }));
  if (picked.length) await page.setInputFiles('#picker', picked);
  await settled(page);
  return page;
}

test('every built-in sample opens, in a worker', async () => {
  const page = await openWith({});
  expect(page.workers()).toHaveLength(1);
  for (const label of await page.locator('#samples option').allTextContents()) {
    await page.selectOption('#files', { label });
    await settled(page);
    expect(new Set(await redsOf(page)).size, label).toBeGreaterThan(20);
    expect(await page.locator('#faults li').count(), label).toBe(+(label === 'cut-short.ppm'));
  }
});

test('picked files show their pixels, header, comments and time, and text stays text', async () => {
  const markup = '<img src=x onerror=alert(1)>';
  const page = await openWith({ [`${markup}.ppm`]: `P3 #${markup}\n2 1 9 9 0 0 0 0 9 `, 'second.pbm': 'P1 1 1 0' });
  expect(await pixelsOf(page)).toEqual([255, 0, 0, 255, 0, 0, 255, 255]);
  expect(await page.textContent('#facts')).toMatch(/alert\(1\)>.ppm.*P3.*2 × 1.*RGB.*Maxval9Decoded in[\d.]+ ms/);
  expect([await page.textContent('#comments'), await page.locator('img').count()]).toEqual([markup, 0]);
  await page.selectOption('#files', { label: 'second.pbm' });
  await eventually(() => pixelsOf(page)).toEqual([255, 255, 255, 255]);
});

test('a dropped file opens', async () => {
  const page = await openWith({});
  await page.evaluate(() => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(['P5 1 1 255\nA'], 'dropped.pgm'));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
  });
  await eventually(() => redsOf(page)).toEqual([65]);
});

test('rows appear as they stream in', async () => {
  app.write('slow.pgm', `P5 1 40 255\n${'A'.repeat(40)}`);
  const page = await openPage(
    browser,
    `${server.origin}/viewer/index.html?url=${encodeURIComponent('/slow.pgm?hold=30')}`,
  );
  await eventually(() => redsOf(page)).toEqual([...Array(16).fill(65), ...Array(24).fill(0)]);
  server.resume();
  await eventually(() => redsOf(page)).toEqual(Array(40).fill(65));
});

test('the pointer reads stored samples, and a dim image opens stretched', async () => {
  const page = await openWith({ 'deep.pgm': 'P2 3 1 4095 100 200 500 ' });
  const { width, height } = await page.locator('canvas').boundingBox();
  await page.hover('canvas', { position: { x: width * 0.9, y: height / 2 } });
  expect([await page.textContent('#probe'), await redsOf(page)]).toEqual(['x 2, y 0: 500', [0, 64, 255]]);
  await page.fill('#low', '0');
  await page.fill('#high', '4095');
  await eventually(() => redsOf(page)).toEqual([6, 12, 31]);
  await page.click('#range-fit');
  await eventually(() => redsOf(page)).toEqual([0, 64, 255]);
  await page.fill('#high', '200');
  await eventually(() => redsOf(page)).toEqual([0, 255, 255]);
});

test('floats are drawn top row first, in a range that shows them', async () => {
  const page = await openWith({ 'bright.pfm': 'Pf 1 2 1\n\x3f\0\0\0\x40\x80\0\0' });
  expect(await redsOf(page)).toEqual([255, 0]);
  await page.fill('#low', '0');
  await page.fill('#high', '8');
  await eventually(() => redsOf(page)).toEqual([128, 16]);
});

test('one stray float costs the picture nothing, and infinities are shown as missing', async () => {
  const data = Float32Array.from({ length: 400 }, (_, index) => (index % 20) / 19);
  data[1] = 50;
  data[2] = Infinity;
  const page = await openWith({ 'render.pfm': encode({ width: 20, height: 20, channels: 1, data }) });
  const reds = await redsOf(page);
  expect([reds[1], reds[2], reds[20], reds[30], reds[39]]).toEqual([255, 0, 0, 134, 255]);
  expect(await page.textContent('#faults')).toMatch(/not finite.*There are 1/);
});

test.each([
  ['raw', 'P5 1 1 255\nA\nP5 1 1 255\nBP5 1 1 255\nC'],
  ['UTF-16', utf16('P2 1 1 255 65 P2 1 1 255 66 P2 1 1 255 67 ')],
])('%s frames, zoom and samples work by keyboard alone', async (_, file) => {
  const page = await openWith({ 'film.pgm': file });
  for (const [key, red] of [
    ['.', 66],
    ['.', 67],
    ['.', 67],
    [',', 66],
  ]) {
    await page.keyboard.press(key);
    await settled(page);
    expect(await redsOf(page)).toEqual([red]);
  }
  expect(await page.textContent('#frame')).toBe('Frame 2 of 3');
  for (const key of '++--') await page.keyboard.press(key);
  const style = await page.$eval('canvas', ({ style }) => [style.width, style.imageRendering]);
  expect(style).toEqual(['128px', 'pixelated']);
  for (let presses = 0; presses < 12 && !(await page.locator('canvas:focus').count()); presses++) {
    await page.keyboard.press('Tab');
  }
  await page.keyboard.press('ArrowRight');
  expect(await page.textContent('#probe')).toBe('x 0, y 0: 66');
});

test.each([
  ['P5 3 1 255\nAB', [65, 66, 0], /TRUNCATED at byte 13.*3 bytes wanted, 2 found.*missing samples are 0/],
  ['P5 2 1 255\r\nAB', [65, 66], /CRLF at byte 10.*repaired/],
  ['P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nTUPLTYPE UV\nENDHDR\nAB', [65], /first channel/],
  ['\x89PNG', undefined, /BAD_MAGIC.*a PNG file/],
  ['P5 99999 99999 255\n', undefined, /too large/],
])('%j shows what it can, and why', async (file, reds, words) => {
  const page = await openWith({ 'odd.pnm': file });
  expect(await page.textContent('#faults')).toMatch(words);
  expect((await page.isVisible('canvas')) ? await redsOf(page) : undefined).toEqual(reds);
});

test('saves a PNG of what is shown', async () => {
  const page = await openWith({ 'tiny.ppm': 'P6 1 1 255\nabc' });
  const { name, file } = await downloaded(page, '#save');
  expect([name, ...decodePng(file).data.subarray(0, 3)]).toEqual(['tiny.png', 97, 98, 99]);
});

async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), page.click(button)]);
  return { name: download.suggestedFilename(), file: readFileSync(await download.path()) };
}

test('a PNG can keep all 16 bits', async () => {
  const page = await openWith({ 'deep.pgm': 'P2 2 1 65535 1001 1002 ' });
  await page.check('#deep');
  expect([...decodePng((await downloaded(page, '#save')).file).data]).toEqual([1001, 1002]);
});

test('a damaged file shows its findings and the repaired picture, and can be saved repaired', async () => {
  const page = await openWith({ 'render.pgm': 'starting\nP2 3 1 255 104.0 nan 7 ' });
  expect(await page.textContent('#faults')).toMatch(
    /^TEXT_BEFORE_IMAGE at byte 0.*DECIMAL_NUMBERS.*NOT_A_NUMBER.*shown repaired/,
  );
  expect(await redsOf(page)).toEqual([104, 0, 7]);
  const { name, file } = await downloaded(page, '#save-repaired');
  expect([name, `${file}`]).toEqual(['render-repaired.pgm', 'P2\n3 1\n255\n104 0 7\n']);
});

test('the switches set the byte order and the row order', async () => {
  const page = await openWith({ 'swapped.pgm': 'P5 1 2 65535\n\xff\0\0\xff' });
  expect(await redsOf(page)).toEqual([254, 1]);
  await page.selectOption('#byte-order', 'little');
  await eventually(() => redsOf(page)).toEqual([1, 254]);
  await page.selectOption('#row-order', 'bottom-first');
  await eventually(() => redsOf(page)).toEqual([254, 1]);
});

test('an image too large for a canvas opens reduced', async () => {
  const page = await openWith({ 'wide.pbm': `P4 80000 4\n${'U'.repeat(40000)}` });
  expect(await page.textContent('#facts')).toMatch(/80000 × 4.*Reduced to8192 × 1/);
  expect(Math.min(...(await redsOf(page)))).toBeGreaterThan(100);
  const shownWidth = async () => (await page.locator('canvas').boundingBox()).width;
  expect(Number.parseFloat(await page.textContent('#zoom'))).toBeCloseTo((100 * (await shownWidth())) / 80000, 1);
  for (const key of '+++++++') await page.keyboard.press(key);
  expect([await page.textContent('#zoom'), await shownWidth()]).toEqual(['100%', 80000]);
});

test('gzip opens, picked or from a URL, and damage in it is said', async () => {
  const packed = gzipSync('P5 2 1 255\nAB');
  const page = await openWith({ 'a.pgm.gz': packed, 'cut.pgm.gz': packed.subarray(0, -4) });
  expect([await redsOf(page), await page.textContent('#faults')]).toEqual([[65, 66], '']);
  expect((await downloaded(page, '#save')).name).toBe('a.png');
  await page.selectOption('#files', { label: 'cut.pgm.gz' });
  await eventually(() => page.textContent('#faults')).toContain('gzip data is damaged');
  app.write('far.pgm.gz', packed);
  const other = await openPage(browser, `${server.origin}/viewer/index.html?url=/far.pgm.gz`);
  await eventually(() => redsOf(other)).toEqual([65, 66]);
});

test('the slider reaches any frame', async () => {
  const frames = Array.from({ length: 200 }, (_, index) => `P2 1 1 255 ${index}\n`);
  const page = await openWith({ 'film.pgm': frames.join('') });
  await eventually(() => page.textContent('#frame')).toBe('Frame 1 of 200');
  await page.fill('#frame-slider', '150');
  await eventually(() => redsOf(page)).toEqual([149]);
  expect(await page.textContent('#frame')).toBe('Frame 150 of 200');
});

test('the longest numbers fit the range boxes', async () => {
  const data = Float32Array.of(-1.2345678e20, -1.2345678e-6);
  const page = await openWith({ 'far.pfm': encode({ width: 2, height: 1, channels: 1, data }) });
  await page.click('#range-fit');
  const boxes = await page.$$eval('[type=number]', (inputs) =>
    inputs.map(({ value, scrollWidth, clientWidth }) => [value, scrollWidth <= clientWidth]),
  );
  expect(boxes.flat()).toEqual(['-1.23457e+20', true, '-0.00000123457', true]);
});

test('a file that has changed on disk must be opened again, where the browser lends no handle', async () => {
  const page = await openWith({});
  await page.setInputFiles('#picker', app.write('render.pgm', 'P5 1 2 255\nAB'));
  await eventually(() => redsOf(page)).toEqual([65, 66]);
  await settled(page);
  utimesSync(app.write('render.pgm', 'P5 1 2 255\nCD'), 1, 1);
  await page.selectOption('#row-order', 'bottom-first');
  await eventually(() => page.textContent('#faults')).toMatch(/^The file has changed.*Open it again/);
  expect(await page.isVisible('canvas')).toBe(false);
});

test('a file that was dropped with its handle is shown anew when it changes, at the same zoom', async () => {
  const page = await openWith({});
  const path = app.write('dropped/render.pgm', 'P5 1 2 255\nAB');
  await drop(page, path);
  await eventually(() => redsOf(page)).toEqual([65, 66]);
  await settled(page);
  for (const key of '--') await page.keyboard.press(key);
  const zoom = await page.textContent('#zoom');

  utimesSync(app.write('dropped/render.pgm', 'P5 1 2 255\nCD'), 1, 1);
  await eventually(() => redsOf(page)).toEqual([67, 68]);
  await settled(page);
  // A switch may come before the change has been noticed.
  utimesSync(app.write('dropped/render.pgm', 'P5 1 2 255\nEF'), 2, 2);
  await page.selectOption('#row-order', 'bottom-first');
  await eventually(() => redsOf(page)).toEqual([70, 69]);
  await settled(page);
  expect([await page.textContent('#zoom'), await page.textContent('#faults')]).toEqual([zoom, '']);
});

test('frames show their total at once; the wheel and a pinch zoom, a drag pans, and an error resets the zoom', async () => {
  const page = await openWith(
    { 'film.pgm': `P5 99 99 255\n${'A'.repeat(9801)}`.repeat(3), 'bad.pgm': 'no image' },
    { hasTouch: true },
  );
  const zoom = async () => Number.parseInt(await page.textContent('#zoom'), 10);
  const scrolled = () => page.$eval('#stage', (stage) => stage.scrollLeft);
  expect(await page.textContent('#frame')).toBe('Frame 1 of 3');
  const fitted = await zoom();
  await page.mouse.move(500, 400);
  await page.mouse.wheel(0, -600);
  await eventually(zoom).toBe(fitted * 4);
  const before = await scrolled();
  await page.mouse.down();
  await page.mouse.move(440, 400);
  await page.mouse.up();
  expect((await scrolled()) - before).toBe(60);

  const session = await page.context().newCDPSession(page);
  const touch = (type, span) =>
    session.send('Input.dispatchTouchEvent', {
      type,
      touchPoints: span ? [-1, 1].map((side) => ({ x: 500 + side * span, y: 400 })) : [],
    });
  for (const [type, span] of [['touchStart', 200], ['touchMove', 100], ['touchEnd']]) await touch(type, span);
  await eventually(zoom).toBe(fitted * 2);
  await page.selectOption('#files', { label: 'bad.pgm' });
  await settled(page);
  expect(await zoom()).toBe(100);
});

test('nothing overflows at phone width', async () => {
  const file = `P5 #${'x'.repeat(300)}\n900 2 4095\n${'\x01'.repeat(3600)}P1 1 1 0`;
  const page = await openWith({ [`${'long'.repeat(30)}.pgm`]: file }, { viewport: { width: 320, height: 640 } });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  expect((await page.locator('canvas').boundingBox()).width).toBeLessThan(320);
});

const floats = (width, channels, ...samples) =>
  encode({ width, height: samples.length / width / channels, channels, data: Float32Array.from(samples) });
const faultsOf = (page) => page.textContent('#faults');

test('the readout follows a step to the next frame, and a switch, while the pointer rests', async () => {
  const page = await openWith({ 'film.pgm': 'P5 1 1 65535\n\x01\x02P5 1 1 65535\n\x03\x04' });
  await page.hover('canvas');
  await page.keyboard.press('.');
  await eventually(() => page.textContent('#probe')).toBe('x 0, y 0: 772');
  await page.selectOption('#byte-order', 'little');
  await eventually(() => page.textContent('#probe')).toBe('x 0, y 0: 1027');
});

test('floats read as what they are, whole at phone width too, and an average says that it is one', async () => {
  const files = {
    'a.pfm': floats(1, 3, 1234567, 1.0000001, -1.2345678e-6),
    'wide.pbm': `P4 80000 4000\n${'U'.repeat(4e7)}`,
  };
  const page = await openWith(files, { viewport: { width: 320, height: 640 } });
  await page.hover('canvas');
  expect(await page.textContent('#probe')).toBe('x 0, y 0: 1234567 1.0000001 -0.0000012345678');
  expect(await page.$eval('#probe', (probe) => probe.scrollWidth <= probe.clientWidth)).toBe(true);
  await page.selectOption('#files', { label: 'wide.pbm' });
  await settled(page);
  await page.hover('canvas');
  expect(await page.textContent('#probe')).toMatch(/^The average near x \d+/);
});

test("a colour PFM's infinities are saved as they are shown", async () => {
  const page = await openWith({ 'a.pfm': floats(1, 3, Infinity, 1, -Infinity, 0, Number.NaN, 1) });
  expect(await pixelsOf(page)).toEqual([0, 255, 0, 255, 0, 0, 255, 255]);
  await page.check('#deep');
  expect([...decodePng((await downloaded(page, '#save')).file).data]).toEqual([0, 65535, 0, 0, 0, 65535]);
});

test.each([
  [Uint16Array, 65535],
  [Float32Array, 1e30],
  [Float32Array, -99999],
])('a depth map opens visible in spite of a patch of markers (%#)', async (Kind, marker) => {
  const data = Kind.from({ length: 10000 }, (_, index) => (index < 500 ? marker : 800 + (index % 100) * 32));
  const reds = await redsOf(await openWith({ depth: encode({ width: 100, height: 100, channels: 1, data }) }));
  expect([reds[9900], Math.round(reds[9950] / 16), reds[9999]]).toEqual([0, 8, 255]);
});

const ramp = Array.from({ length: 2400 }, (_, at) =>
  Math.round(100 + (at % 40) * 2 + 20 * Math.sin(at / 200 + (at % 40) / 9)),
);

test.each([
  ['starting\nP2 3 1 9 1 2 3 4 ', /Only a part of the file can be repaired\.$/, undefined],
  [
    bytes('P5 40 60 255\n', ramp.toSpliced(1007, 13)),
    /breaks at about row 2[45].*The file cannot be repaired\.$/,
    undefined,
  ],
  [
    bytes('P6 3 4 255\n', ramp.slice(0, 48)),
    /fit too.*4x4.*The file is shown as guessed, and may be wrong\.$/,
    'Save guessed file',
  ],
  ['P2 2 1 255 1.0 nan ', /The file is shown repaired\.$/, 'Save repaired file'],
])('a damaged file has one verdict, and is offered only if it is sound (%#)', async (file, words, button) => {
  const page = await openWith({ 'odd.pnm': file });
  const faults = await faultsOf(page);
  expect(faults).toMatch(words);
  expect(faults.match(/repaired|as guessed/g)).toHaveLength(1);
  expect(faults).not.toMatch(/repair\(\)|byteOrder|mode '|cut short/);
  expect((await page.isVisible('#save-repaired')) ? await page.textContent('#save-repaired') : undefined).toBe(button);
});

test.each([65535, 4095])(
  'with maxval %i, the switch puts the byte order right, and its warning goes',
  async (maxval) => {
    const page = await openWith({
      'a.pgm': bytes(
        `P5 40 60 ${maxval}\n`,
        ramp.flatMap((level) => [(level * 9) & 255, (level * 9) >> 8]),
      ),
    });
    expect(await faultsOf(page)).toMatch(/^BYTE_ORDER(?!.*(byteOrder|cannot))/);
    await page.selectOption('#byte-order', 'little');
    await eventually(() => faultsOf(page)).toBe('');
    await page.hover('canvas', { position: { x: 1, y: 1 } });
    expect(await page.textContent('#probe')).toBe('x 0, y 0: 900');
  },
);

test('a fault names its frame, also after a repair has moved the frames', async () => {
  const frames = [
    `${'log '.repeat(50)}\n`,
    'P2 2 2 9 1 2 3 4\n'.repeat(5),
    'P2 2 2 9 1 nan 3 4\n',
    'P2 2 2 9 1 2 3 4\n',
    'P2 2 2 9 1 2 3',
  ];
  const faults = await faultsOf(await openWith({ 'film.pgm': frames.join('') }));
  expect(faults).toMatch(/In frame 1: Text.*In frame 6: Some samples.*In frame 8: The file ends/);
  expect(faults).not.toContain('missing samples are 0');
});

test('a gzip file of several members opens whole, and its frames have a wide slider', async () => {
  const frames = Array.from({ length: 200 }, (_, index) => bytes('P5 99 99 255\n', Array(9801).fill(index)));
  const members = [frames.slice(0, 100), frames.slice(100, 101), frames.slice(101)].map((some) =>
    gzipSync(bytes(...some)),
  );
  const page = await openWith({ 'film.pgm.gz': bytes(...members) });
  await eventually(() => page.textContent('#frame')).toBe('Frame 1 of 200');
  expect(await faultsOf(page)).toBe('');
  expect((await page.locator('#frame-slider').boundingBox()).width).toBeGreaterThan(400);
});

test('a URL says that it is loading, has the name of its path, and says what to do if it fails', async () => {
  const open = (url) => openPage(browser, `${server.origin}/viewer/index.html?url=${encodeURIComponent(url)}`);
  app.write('silent.pgm', 'P5 1 1 255\nA');
  const page = await open('/silent.pgm?hold=1&from=a/b');
  await eventually(() => page.isVisible('#loading')).toBe(true);
  expect(await page.textContent('#facts')).toBe('Filesilent.pgm');
  await eventually(() => server.heldCount()).toBe(1);
  server.resume();
  await settled(page);
  expect([await page.isVisible('#loading'), await redsOf(page)]).toEqual([false, [65]]);
  // Another origin, which does not allow this one.
  const refused = await open(`${server.origin.replace('127.0.0.1', 'localhost')}/silent.pgm`);
  await eventually(() => faultsOf(refused)).toMatch(
    /^The file could not be fetched.*Access-Control-Allow-Origin.*drop it here\.$/,
  );
});

test('a new render keeps the range, the frame and the zoom; an empty, bad or deleted file loses its picture', async () => {
  const page = await openWith({});
  const frameOf = (level, rows = 4) => `P2 1 4 4095 ${`${level} `.repeat(rows)}`;
  let time = 0;
  const rewrite = (file) => utimesSync(app.write('live/a.pgm', file), ++time, time);
  rewrite(frameOf(1) + frameOf(100));
  await drop(page, app.at('live/a.pgm'));
  await eventually(() => page.textContent('#frame')).toBe('Frame 1 of 2');
  for (const key of '.--') await page.keyboard.press(key);
  await settled(page);
  await page.fill('#high', '255');
  const zoom = await page.textContent('#zoom');

  for (const [change, words] of [
    [() => rewrite(''), 'empty or gone'],
    [() => rewrite('Segmentation fault\n'), 'BAD_MAGIC'],
    [() => rmSync(app.at('live/a.pgm')), 'empty or gone'],
  ]) {
    change();
    await eventually(() => faultsOf(page)).toContain(words);
    expect([await page.isVisible('canvas'), await page.isDisabled('#save')]).toEqual([false, true]);
  }
  rewrite(frameOf(7, 2));
  await eventually(() => redsOf(page)).toEqual([7, 7]);
  rewrite(frameOf(7) + frameOf(200));
  await eventually(() => redsOf(page)).toEqual([200, 200, 200, 200]);
  await settled(page);
  const state = [page.textContent('#frame'), page.textContent('#zoom'), page.inputValue('#high'), faultsOf(page)];
  expect(await Promise.all(state)).toEqual(['Frame 2 of 2', zoom, '255', '']);
});

test.each([
  ['rewritten', (path) => writeFileSync(path, 'P5 1 2 255\nCD')],
  ['emptied', (path) => writeFileSync(path, '')],
  ['deleted', (path) => rmSync(path)],
])('in Firefox, a file that is %s loses its picture, and must be opened again', async (_, change) => {
  const firefox = await launchFirefox();
  onTestFinished(() => firefox.close());
  const page = await firefox.newPage();
  const read = () =>
    page.evaluate(() => ['faults', 'facts'].map((id) => document.getElementById(id).textContent).join('|'));
  const isShown = () => page.evaluate(() => !document.getElementById('sheet').hidden);
  await page.goto(`${server.origin}/viewer/index.html`);
  await eventually(read).toContain('Decoded in');
  const path = app.write('firefox.pgm', 'P5 1 2 255\nAB');
  await (await page.$('#picker')).uploadFile(path);
  await eventually(read).toMatch(/^\|Filefirefox.pgm.*Decoded in/);
  expect(await isShown()).toBe(true);
  change(path);
  await eventually(read).toMatch(/^The file has changed.*Open it again/);
  expect(await isShown()).toBe(false);
});

const filled = (length, sampleAt) => Array.from({ length }, (_, index) => sampleAt(index));
const levelsOf = (page) => Promise.all([page.inputValue('#low'), page.inputValue('#high')]);
const deep = (maxval, ...samples) => `P2 ${samples.length} 1 ${maxval} ${samples.join(' ')}\n`;

async function drop(page, path) {
  const session = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    const data = { items: [], files: [path], dragOperationsMask: 1 };
    await session.send('Input.dispatchDragEvent', { type, x: 400, y: 400, data });
  }
}

/** Opens the viewer on a server whose answer the test writes by hand. */
async function openFeed() {
  const feed = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => feed.close().closeAllConnections());
  await once(feed, 'listening');
  const url = `${server.origin}/viewer/index.html?url=http://127.0.0.1:${feed.address().port}/a.pgm`;
  const [[, response], page] = await Promise.all([once(feed, 'request'), openPage(browser, url)]);
  response.setHeader('Access-Control-Allow-Origin', '*').setHeader('Content-Type', 'application/octet-stream');
  return { page, response };
}

test.each([
  ['a log line', 'Frame 3 is done\n'],
  ['a bad header', 'P5 0 0 255\n'],
])('a file that is too large to repair says that more follows %s', async (_, between) => {
  const frame = Buffer.concat([Buffer.from('P5 4000 3000 255\n'), Buffer.alloc(12e6, 7)]);
  const path = app.write('long.pgm', Buffer.concat([frame, frame, frame, Buffer.from(between), frame, frame, frame]));
  const page = await openWith({});
  await page.setInputFiles('#picker', path);
  await eventually(() => faultsOf(page)).toMatch(/More follows frame 3, and is not shown.*too large to be repaired/);
  await page.keyboard.press('.');
  await settled(page);
  expect([await page.textContent('#frame'), await faultsOf(page)]).toEqual([
    'Frame 2 of 3',
    expect.stringContaining('More follows'),
  ]);
});

test.each(HIDDEN_PICTURES)('$name opens visible, and a step of the slider is small', async ({ image, range }) => {
  const page = await openWith({ picture: encode(image) });
  expect((await levelsOf(page)).map(Number)).toEqual(range);
  await page.press('#high-slider', 'ArrowRight');
  const step = Number(await page.inputValue('#high')) - range[1];
  expect(step > 0 && step < range[1] / 10, `${step}`).toBe(true);
});

test('a blank frame fixes no range, and the first one that shows anything does', async () => {
  const page = await openWith({
    film: deep(65535, 0, 0) + deep(65535, 800, 1000) + deep(65535, 0, 0) + deep(65535, 900, 1000),
  });
  const reds = [];
  for (const key of '...') {
    await page.keyboard.press(key);
    await settled(page);
    reds.push(await redsOf(page));
  }
  expect(reds.flat()).toEqual([0, 255, 0, 0, 128, 255]);
});

test.each([4000, 4095])("with 16 bits, a PNG has the file's own numbers at maxval %i", async (maxval) => {
  const page = await openWith({ 'a.pgm': deep(maxval, 1, 2000, 4000) });
  await page.check('#deep');
  expect([...decodePng((await downloaded(page, '#save')).file).data]).toEqual([1, 2000, 4000]);
});

test('a download that breaks says so, and what has come can be saved with 16 bits', async () => {
  const { page, response } = await openFeed();
  response.write(bytes('P5 1 40 4000\n', filled(20, () => [1, 2]).flat()));
  await eventually(() => page.textContent('#facts')).toContain('1 × 40');
  await eventually(async () => (await redsOf(page))[0]).toBeGreaterThan(0);
  response.destroy();
  await eventually(() => faultsOf(page)).toMatch(/^The download broke off after 53 bytes/);
  expect(await faultsOf(page)).not.toMatch(/address|Access-Control|network|repaired|write the height/);
  await page.check('#deep');
  expect([...decodePng((await downloaded(page, '#save')).file).data]).toEqual(
    filled(40, (row) => (row < 20 ? 258 : 0)),
  );
});

test('gzip from a URL opens though its first chunk is one byte', async () => {
  const { page, response } = await openFeed();
  const packed = gzipSync('P5 2 1 255\nAB');
  response.write(packed.subarray(0, 1));
  await page.waitForTimeout(500);
  response.end(packed.subarray(1));
  await settled(page);
  expect([await faultsOf(page), await redsOf(page)]).toEqual(['', [65, 66]]);
});

test('a cut gzip file is not called repaired, and what it shows can be saved', async () => {
  const packed = gzipSync(
    bytes(
      'P5 400 600 255\n',
      filled(240_000, (at) => ramp[at % 2399]),
    ),
    { level: 0 },
  );
  const page = await openWith({ 'cut.pgm.gz': packed.subarray(0, 200_000) });
  expect(await faultsOf(page)).toMatch(/^The gzip data is damaged(?!.*repaired)/);
  expect(decodePng((await downloaded(page, '#save')).file).data[0]).toBe(ramp[0]);
});

test.each(['P1 2 1 1 0', 'P4 2 1\n\x80'])('the readout of %j says black or white', async (file) => {
  const page = await openWith({ 'a.pbm': file });
  await page.hover('canvas', { position: { x: 1, y: 1 } });
  expect(await page.textContent('#probe')).toBe('x 0, y 0: black');
  await page.press('canvas', 'ArrowRight');
  expect(await page.textContent('#probe')).toBe('x 1, y 0: white');
});

test('a dropped folder is called one', async () => {
  const page = await openWith({});
  app.write('folder/a.pgm', 'P5 1 1 255\nA');
  await drop(page, app.at('folder'));
  await eventually(() => faultsOf(page)).toMatch(/^This is a folder/);
  await page.waitForTimeout(1200);
  expect(await faultsOf(page)).toMatch(/^This is a folder/);
});

test('a typed range outlasts a new row order', async () => {
  const page = await openWith({ 'a.pgm': 'P2 1 2 4095 100 200 ' });
  await page.fill('#low', '0');
  await page.fill('#high', '255');
  await page.selectOption('#row-order', 'bottom-first');
  await eventually(() => redsOf(page)).toEqual([200, 100]);
  expect(await levelsOf(page)).toEqual(['0', '255']);
});

test('the pan outlasts a moment in which the file is empty', async () => {
  const page = await openWith({});
  const rewrite = (file, time) => utimesSync(app.write('panned/a.pgm', file), time, time);
  const scrolled = () => page.$eval('#stage', (stage) => [stage.scrollLeft, stage.scrollTop]);
  rewrite(`P5 99 99 255\n${'A'.repeat(9801)}`, 1);
  await drop(page, app.at('panned/a.pgm'));
  await eventually(() => page.textContent('#facts')).toMatch(/99 × 99.*Decoded/);
  for (const key of '+++') await page.keyboard.press(key);
  await page.$eval('#stage', (stage) => stage.scrollTo(123, 456));
  rewrite('', 2);
  await eventually(() => faultsOf(page)).toContain('empty or gone');
  rewrite(`P5 99 99 255\n${'B'.repeat(9801)}`, 3);
  await eventually(async () => (await redsOf(page))[0]).toBe(66);
  expect(await scrolled()).toEqual([123, 456]);
});

test.each(['save', 'deep', 'save-repaired'])('a step to the next frame leaves the focus on #%s', async (id) => {
  const page = await openWith({ film: deep(4095, '1.0', 2) + deep(4095, 3, 4) });
  await page.focus(`#${id}`);
  await page.keyboard.press('.');
  await settled(page);
  await page.evaluate(() => new Promise(requestAnimationFrame));
  expect([await page.textContent('#frame'), await page.evaluate(() => document.activeElement.id)]).toEqual([
    'Frame 2 of 2',
    id,
  ]);
});

test('a file that is opened again is listed once, and its namesake from another folder beside it', async () => {
  const page = await openWith({});
  for (const [folder, letter] of ['aA', 'bB', 'aC']) {
    await drop(page, app.write(`${folder}/same.pgm`, `P5 1 1 255\n${letter}`));
    await eventually(() => redsOf(page)).toEqual([letter.charCodeAt(0)]);
  }
  for (const letter of 'DE') {
    await page.setInputFiles('#picker', app.write('picked.pgm', `P5 1 1 255\n${letter}`));
    await eventually(() => redsOf(page)).toEqual([letter.charCodeAt(0)]);
  }
  expect(await page.locator('#own option').allTextContents()).toEqual(['same.pgm', 'same.pgm', 'picked.pgm']);
});

test('a scene looks alike at any exposure, and a depth map shows its depths', async () => {
  const page = await openWith({});
  const scenes = Object.entries(SCENES).flatMap(([name, scene], index) =>
    EXPOSURES.filter((_, place) => (index + place) % 3 === 0).map((exposure) => [name, scene, exposure]),
  );
  const depthMaps = Object.entries(DEPTH_MAPS).map(([name, scene]) => [name, scene, [Uint16Array, 1, 1]]);
  for (const [index, [name, scene, exposure]] of [...scenes, ...depthMaps].entries()) {
    const buffer = Buffer.from(encode(imageOf(scene, index % 9 === 0 ? 400 : 100, exposure)));
    await page.setInputFiles('#picker', { name: `scene ${index}.`, mimeType: 'image/x-portable-anymap', buffer });
    await page.waitForFunction(
      (shown) => new RegExp(`${shown}\\..*Decoded`).test(document.body.textContent),
      `Filescene ${index}`,
    );
    const text = await page.$eval('canvas', (canvas) =>
      canvas
        .getContext('2d')
        .getImageData(0, 0, canvas.width, canvas.height)
        .data.filter((_, at) => at % 4 === 0)
        .join(),
    );
    expect(missedProbes(scene, text.split(',').map(Number)), `${name} ${exposure.slice(1)}`).toEqual([]);
  }
});

test('Reset brings back the opening range, a slider is long enough to use, and an emptied box fills again', async () => {
  const page = await openWith({ 'a.pgm': deep(65535, 900, 950, 1000) });
  const reach = await page.$eval('#high-slider', ({ min, max }) => max - min);
  expect(reach).toBeLessThanOrEqual(300);
  await page.fill('#high', '60000');
  await page.selectOption('#row-order', 'bottom-first');
  await settled(page);
  await page.fill('#high', '');
  await page.press('#high', 'Tab');
  expect(await levelsOf(page)).toEqual(['900', '60000']);
  await page.click('#range-reset');
  await eventually(() => redsOf(page)).toEqual([0, 128, 255]);
  expect(await levelsOf(page)).toEqual(['900', '1000']);
});

const wavy = bytes('P5 40 60 255\n', ramp);

test.each([
  ['a frame that cannot be repaired', filled(20, (index) => (index === 6 ? wavy.subarray(0, 999) : wavy)), 7],
  ['a frame with a bad header', filled(20, (index) => (index === 6 ? bytes('P5 40 x 255\n', ramp) : wavy)), 6],
  ['a cut inside the last header', [wavy, wavy, 'P5 40 '], 2],
])('after %s, it says that more follows', async (_, frames, count) => {
  const page = await openWith({ film: bytes(...frames) });
  await eventually(() => faultsOf(page)).toContain(`More follows frame ${count}, and is not shown: `);
  expect(await page.textContent('#frame')).toBe(`Frame 1 of ${count}`);
});

/** 300 frames, which are over 64 MiB, after a line of a log. */
function longFilm(middle, cutFrame) {
  const frames = filled(300, (index) =>
    Buffer.concat([Buffer.from('P5 640 360 255\n'), Buffer.alloc(230400, 128 + (index % 100))]),
  );
  if (cutFrame) frames[cutFrame - 1] = frames[cutFrame - 1].subarray(0, 9999);
  return Buffer.concat([Buffer.from('starting\n'), ...frames.toSpliced(100, 0, bytes(middle))]);
}

test.each([
  ['Frame 100 is done\n', undefined, 300, /In frame 1: Text.*shown repaired/],
  ['Frame 100 is done\n', 200, 200, /More follows frame 200.*In frame 200: /],
  ['\0\x01\n', 200, 100, /More follows frame 100/],
])(
  'a large film with %j in its middle, and frame %s cut, shows %i frames and says why',
  async (middle, cut, count, words) => {
    const page = await openWith({});
    await page.setInputFiles('#picker', app.write('long.pgm', longFilm(middle, cut)));
    await eventually(() => page.textContent('#frame')).toBe(`Frame 1 of ${count}`);
    await settled(page);
    expect(await faultsOf(page)).toMatch(words);
  },
);

test('a large repaired file that is rendered again keeps its later frame', async () => {
  const page = await openWith({});
  const rewrite = (time) => utimesSync(app.write('again/a.pgm', longFilm('\n'.repeat(time))), time, time);
  rewrite(1);
  await drop(page, app.at('again/a.pgm'));
  await eventually(() => page.textContent('#frame')).toBe('Frame 1 of 300');
  await page.keyboard.press('.');
  await settled(page);
  rewrite(2);
  await page.waitForSelector('body[aria-busy=true]');
  await settled(page);
  expect([await page.textContent('#frame'), await faultsOf(page)]).toEqual([
    'Frame 2 of 300',
    expect.stringMatching(/^TEXT_BEFORE_IMAGE/),
  ]);
});

test('without handles, namesakes from two folders are two entries', async () => {
  const page = await openWith({});
  for (const [folder, letter] of ['cA', 'dB'])
    utimesSync(app.write(`${folder}/twin.pgm`, `P5 1 1 255\n${letter}`), 1, 1);
  for (const [folder, letter] of ['cA', 'dB', 'cA']) {
    await page.setInputFiles('#picker', app.at(`${folder}/twin.pgm`));
    await eventually(() => redsOf(page)).toEqual([letter.charCodeAt(0)]);
  }
  expect(await page.locator('#own option').allTextContents()).toEqual(['twin.pgm', 'twin.pgm']);
});

test('a new row order is drawn while the download goes on', async () => {
  const { page, response } = await openFeed();
  response.write(bytes('P5 1 40 255\n', 'A'.repeat(20)));
  await eventually(async () => (await redsOf(page))[0]).toBe(65);
  await page.selectOption('#row-order', 'bottom-first');
  response.write('B'.repeat(10));
  await eventually(() => redsOf(page)).toEqual(filled(40, (row) => (row < 10 ? 0 : row < 20 ? 66 : 65)));
  response.end('C'.repeat(10));
  await settled(page);
  expect([(await redsOf(page))[0], await faultsOf(page)]).toEqual([67, '']);
});

test('a late drawing for the range does not bring back the picture that was in view before', async () => {
  const page = await openWith({ 'a.pgm': 'P2 1 2 4095 100 200 ' });
  await page.evaluate(() => {
    // The drawing comes just after the next picture's rows, as it may on a busy machine.
    const { putImageData } = CanvasRenderingContext2D.prototype;
    const { requestAnimationFrame } = window;
    let draw;
    window.requestAnimationFrame = (callback) => {
      draw = callback;
    };
    for (const [id, value] of Object.entries({ low: 0, high: 255 })) {
      Object.assign(document.getElementById(id), { value }).dispatchEvent(new Event('input'));
    }
    window.requestAnimationFrame = requestAnimationFrame;
    CanvasRenderingContext2D.prototype.putImageData = function (...parameters) {
      CanvasRenderingContext2D.prototype.putImageData = putImageData;
      this.putImageData(...parameters);
      queueMicrotask(draw);
    };
  });
  await page.selectOption('#row-order', 'bottom-first');
  await settled(page);
  expect(await redsOf(page)).toEqual([200, 100]);
});
