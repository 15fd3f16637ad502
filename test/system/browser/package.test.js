import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { samplesOf } from '../../support/samples.js';
import { installTarball } from '../../support/tarball.js';

const tool = (name) => fileURLToPath(new URL(`node_modules/.bin/${name}`, import.meta.url));
// The program itself: the script in .bin would not pass on the control descriptor.
const binary = createRequire(import.meta.url)('workerd').default;
let app;
beforeAll(() => {
  app = installTarball();
});
afterAll(() => app.remove());

test.each([
  ['publint', ['--strict']],
  // The module is no JavaScript, so only runtimes that import WebAssembly can load it.
  ['attw', ['--profile', 'node16', '--exclude-entrypoints', 'kernels.wasm']],
])('%s passes on the tarball', (name, flags) => {
  const { status, stdout, stderr } = spawnSync(tool(name), [app.tarball, ...flags], { encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
});

const CONFIG = `using Workerd = import "/workerd/workerd.capnp";
  const config :Workerd.Config = (
    services = [(name = "main", worker = (compatibilityDate = "2025-05-05", modules = [
      (name = "worker.js", esModule = embed "worker.js"),
      (name = "kernels.wasm", wasm = embed "node_modules/pnm-wasm/dist/kernels.wasm"),
      (name = "pnm-wasm/kernels.wasm", wasm = embed "node_modules/pnm-wasm/dist/kernels.wasm")]))],
    sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`;

async function postToWorkerd(contents, body, conditions = []) {
  const stdin = { contents, resolveDir: app.at() };
  // As Wrangler does: the module is deployed beside the script.
  const setup = ({ onResolve }) =>
    onResolve({ filter: /\.wasm$/ }, ({ path }) => ({ path: path.replace('../', './'), external: true }));
  await build({
    stdin,
    bundle: true,
    format: 'esm',
    conditions,
    plugins: [{ name: 'wasm', setup }],
    outfile: app.at('worker.js'),
  });
  const stdio = ['ignore', 'inherit', 'inherit', 'pipe'];
  const workerd = spawn(binary, ['serve', app.write('config.capnp', CONFIG), '--control-fd=3'], { stdio });
  onTestFinished(() => workerd.kill());
  const { port } = JSON.parse(await once(workerd.stdio[3], 'data'));
  return (await fetch(`http://127.0.0.1:${port}`, { method: 'POST', body })).text();
}

test('without its export condition, workerd refuses to compile, and the error names init', async () => {
  const worker = `import { decodeFrom } from 'pnm-wasm';
    export default { fetch: ({ body }) => decodeFrom(body).catch(({ code, message }) => new Response(code + message)) };`;
  expect(await postToWorkerd(worker, 'P1 1 1 0')).toMatch(/^WASM_UNAVAILABLE.*init\(\)/);
});

test.each(samplesOf('js workerd'))(
  "the manual's worker runs in workerd, with init or its export condition or both",
  async ({ code }) => {
    const withInit = `import { init } from 'pnm-wasm'; import kernels from 'pnm-wasm/kernels.wasm'; init(kernels);${code}`;
    for (const [contents, conditions] of [
      [code, ['workerd']],
      [withInit, []],
      [withInit, ['workerd']],
    ]) {
      expect(await postToWorkerd(contents, 'P2 2 1 3 1 3 ', conditions)).toBe('P2\n2 1\n3\n2 0\n');
    }
  },
);

test('pnm-wasm/png alone needs no init in workerd', async () => {
  const worker = `import { pngStream } from 'pnm-wasm/png';
    export default { fetch: ({ body }) => new Response(pngStream(body, { resize: { width: 9 } })) };`;
  expect(await postToWorkerd(worker, 'P1 1 1 0', ['workerd'])).toMatch(/^.PNG.*IDAT.*IEND/s);
});

test.each(["import { decodeFrom } from 'pnm-wasm/decode'", "const { decodeFrom } = require('pnm-wasm/decode')"])(
  '%s needs no init in workerd',
  async (line) => {
    const worker = `${line}; export default { fetch: async ({ body }) => new Response((await decodeFrom(body)).data.join()) };`;
    expect(await postToWorkerd(worker, 'P2 2 1 9 4 7 ', ['workerd'])).toBe('4,7');
  },
);

test("the manual's handler answers a cut upload with its error, and a sound one with a PNG", async () => {
  for (const { name, code } of samplesOf('js browser')) app.write(name, code);
  const worker = "import { answerWithPng } from './png-handler.js'; export default { fetch: answerWithPng };";
  expect(await postToWorkerd(worker, 'P5 9 9 255 cut', ['workerd'])).toContain('short');
  expect(await postToWorkerd(worker, 'P1 1 1 0', ['workerd'])).toMatch(/^.PNG.*IDAT.*IEND/s);
});

test('require finds the export condition of workerd too', async () => {
  const worker = `const { decodeFrom } = require('pnm-wasm'), { encodePng } = require('pnm-wasm/png');
    export default { fetch: async ({ body }) => new Response(await encodePng(await decodeFrom(body))) };`;
  expect(await postToWorkerd(worker, 'P1 1 1 0', ['workerd'])).toMatch(/^.PNG.*IDAT.*IEND/s);
});

test('a large image takes turns in workerd, whose clock stands still', async () => {
  const worker = `import { transformFrom } from 'pnm-wasm';
    export default { async fetch(request) {
      const file = new Uint8Array(await request.arrayBuffer());
      let hasTurned = false;
      setTimeout(() => { hasTurned = true; });
      const images = await Promise.all([3000, 3001].map((width) => transformFrom(file, { resize: { width } })));
      return Response.json([hasTurned, ...images.map(({ height }) => height)]);
    } };`;
  expect(await postToWorkerd(worker, 'P1 1 1 0', ['workerd'])).toBe('[true,3000,3001]');
});
