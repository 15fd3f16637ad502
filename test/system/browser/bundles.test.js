import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { fileOf, headerOf, randomImage } from '../../support/images.js';
import { createRandom } from '../../support/random.js';
import { SAMPLE_FILES, samplesOf } from '../../support/samples.js';
import { scalarConvert } from '../../support/scalar-convert.js';
import { ROOT } from '../../support/scratch.js';
import { installTarball } from '../../support/tarball.js';
import { BUNDLERS, unbundled } from './bundlers.js';
import { launchChromium, serve } from './harness.js';
import { openPage } from './page.js';

const IMAGE = randomImage(createRandom(13), { magic: 'P6', maxval: 4095, width: 40, height: 20 });
const RGBA = [...scalarConvert(IMAGE, { type: 'uint8', color: 'rgba' }).data];
const CAPABILITIES = readdirSync(join(ROOT, 'assembly')).filter((name) => !name.includes('.'));
/** Some letters from the middle of a capability's inlined WebAssembly. */
const sampleOf = (capability) =>
  readFileSync(join(ROOT, `src/generated/${capability}.ts`), 'utf8').match(/CODE = ".{60}(.{60})/)[1];
let app;
let browser;
let server;

beforeAll(async () => {
  app = installTarball();
  app.write('image.ppm', fileOf(IMAGE));
  cpSync(new URL('app', import.meta.url), app.at('app'), { recursive: true });
  [browser, server] = await Promise.all([launchChromium(), serve(app.at())]);
});
afterAll(() => Promise.all([browser?.close(), server?.close(), app?.remove()]));

describe.each(Object.entries({ ...BUNDLERS, unbundled }))('%s', (name, build) => {
  beforeAll(async () => void (await build(app.at('app'), app.at(name))));
  const open = (policy = "script-src 'self' 'wasm-unsafe-eval'") =>
    openPage(browser, `${server.origin}/${name}/index.html?policy=${policy}`);

  test.each(['fetched', 'inWorker'])('paints an image: %s', async (way) => {
    const page = await open();
    expect(await page.evaluate((method) => app[method]('/image.ppm'), way)).toEqual(RGBA);
    expect(await page.evaluate(() => [crossOriginIsolated, typeof SharedArrayBuffer])).toEqual([false, 'undefined']);
  });

  test('paints rows while the rest is still on its way', async () => {
    const page = await open();
    const whole = page.evaluate(
      (url) => app.streamed(url),
      `/image.ppm?hold=${headerOf(IMAGE).length + 40 * 6 * 7 + 5}`,
    );
    const sevenRows = RGBA.map((sample, index) => (index < 40 * 4 * 7 ? sample : 0));
    await expect.poll(() => page.evaluate(() => app.pixels()), { timeout: 30_000 }).toEqual(sevenRows);
    server.resume();
    expect(await whole).toEqual(RGBA);
  });

  test('paints a picked File', async () => {
    const page = await open();
    await page.setInputFiles('input', app.at('image.ppm'));
    expect(await page.evaluate(() => app.picked())).toEqual(RGBA);
  });

  test("imports under a policy without 'wasm-unsafe-eval', and names the remedy", async () => {
    const page = await open("script-src 'self'");
    expect(await page.evaluate(() => app.header('/image.ppm'))).toMatchObject({ maxval: 4095 });
    const fault = await page.evaluate(() => app.fetched('/image.ppm').catch(({ code, message }) => [code, message]));
    expect(fault).toEqual(['WASM_UNAVAILABLE', expect.stringContaining("add 'wasm-unsafe-eval'")]);
  });
});

test.each(samplesOf('js browser').filter(({ prints }) => prints.length > 0))(
  "the manual's $name prints what it says",
  async ({ code, prints }) => {
    app.write('manual/index.html', '<link rel="icon" href="data:,">');
    app.write('manual/main.js', code);
    await BUNDLERS.esbuild(app.at('manual'), app.at('manual-built'));
    app.write('manual-built/photo.ppm', SAMPLE_FILES['photo.ppm']);
    const page = await openPage(browser, `${server.origin}/manual-built/index.html`);
    const printed = [];
    page.on('console', (message) => printed.push(message.text()));
    await page.addScriptTag({ url: 'main.js', type: 'module' });
    await expect.poll(() => printed, { timeout: 30_000 }).toEqual(prints);
  },
);

describe.each(Object.entries(BUNDLERS))('a %s bundle', (name, build) => {
  async function bundleOf(exported) {
    const [source, out] = [`only-${exported}`, app.at(`${name}-${exported}`)];
    app.write(`${source}/index.html`, '<script type="module" src="./main.js"></script>');
    app.write(`${source}/main.js`, `import { ${exported} } from 'pnm-wasm'; window.use = ${exported};`);
    await build(app.at(source), out);
    const scripts = readdirSync(out, { recursive: true }).filter((file) => /\.(m?js|wasm)$/.test(file));
    const code = scripts.map((file) => readFileSync(join(out, file), 'utf8')).join('');
    const size = gzipSync(code, { level: 9 }).length;
    console.log(`${name}, only ${exported}: ${size} bytes gzipped`);
    return { code, size };
  }
  const capabilitiesIn = (code) => CAPABILITIES.filter((capability) => code.includes(sampleOf(capability)));

  test('of decode alone is at most 20 KiB gzipped, and holds no other capability', async () => {
    const { code, size } = await bundleOf('decode');
    expect(size).toBeLessThanOrEqual(20 * 1024);
    expect(capabilitiesIn(code)).toEqual(['decoding']);
    expect(code).not.toMatch(/\bpackBits|TextEncoder|Too few rows|getReader|setInt32|isLabel|IDAT/);
  });

  test('of transform alone is at most 43 KiB gzipped', async () => {
    const { code, size } = await bundleOf('transform');
    expect(size).toBeLessThanOrEqual(43 * 1024);
    expect(capabilitiesIn(code)).toEqual(['decoding', 'transforming', 'writing']);
  });

  test('of decodeHeader alone holds no WebAssembly', async () => {
    const { code } = await bundleOf('decodeHeader');
    expect(code).toContain('BAD_HEADER');
    expect([capabilitiesIn(code), code.includes('WebAssembly')]).toEqual([[], false]);
  });

  test("with the fallback draws an image under a policy without 'wasm-unsafe-eval'", async () => {
    cpSync(app.at('app'), app.at('plain'), { recursive: true });
    app.write('plain/main.js', `import 'pnm-wasm/fallback';\n${readFileSync(app.at('app/main.js'))}`);
    await build(app.at('plain'), app.at(`${name}-plain`));
    const page = await openPage(browser, `${server.origin}/${name}-plain/index.html?policy=script-src 'self'`);
    expect(await page.evaluate(() => app.fetched('/image.ppm'))).toEqual(RGBA);
  });
});

// esbuild does not split what comes through one entry file.
test.each([
  ['vite', 'pnm-wasm'],
  ['webpack', 'pnm-wasm'],
  ['esbuild', 'pnm-wasm/decode'],
])("with %s and %s, a lazy route's code stays out of the first download", async (name, entry) => {
  const routes = {
    alone: '',
    split: 'export const use = (bytes) => transformFrom(repair(bytes).bytes, { resize: { width: 1 } });',
  };
  const firsts = {};
  for (const [kind, route] of Object.entries(routes)) {
    const [source, out] = [`lazy-${kind}`, `${name}-lazy-${kind}`];
    app.write(`${source}/index.html`, '<script type="module" src="./main.js"></script>');
    if (route) app.write(`${source}/route.js`, `import { repair, transformFrom } from 'pnm-wasm'; ${route}`);
    const lazy = route && "window.route = () => import('./route.js');";
    app.write(`${source}/main.js`, `import { decode } from '${entry}'; window.decode = decode; ${lazy}`);
    await BUNDLERS[name](app.at(source), app.at(out));
    const page = await openPage(browser, `${server.origin}/${out}/index.html`);
    expect(await page.evaluate(() => decode(new TextEncoder().encode('P2 1 1 9 4 ')).data[0])).toBe(4);
    const urls = await page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
    const scripts = urls
      .filter((url) => url.endsWith('.js'))
      .map((url) => readFileSync(app.at(new URL(url).pathname.slice(1))));
    firsts[kind] = scripts.reduce((sum, script) => sum + gzipSync(script, { level: 9 }).length, 0);
    if (!route) continue;
    const useRoute = async () =>
      (await (await window.route()).use(new TextEncoder().encode('P2 2 1 9 2.0 4 '))).data[0];
    expect(await page.evaluate(useRoute)).toBe(3);
  }
  console.log(`${name}, first download: ${firsts.alone} bytes gzipped, and ${firsts.split} with a lazy route`);
  // webpack's own loader of chunks adds a kilobyte.
  expect(firsts.split / firsts.alone).toBeLessThanOrEqual(name === 'webpack' ? 1.2 : 1.15);
});
