import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import workerdPackage from 'workerd';
import { installTarball } from '../support/tarball.js';

const tool = (name) => fileURLToPath(new URL(`node_modules/.bin/${name}`, import.meta.url));
const binary = workerdPackage.default ?? workerdPackage;
let app;
beforeAll(() => {
  app = installTarball();
});
afterAll(() => app.remove());

test.each([
  ['publint', ['--strict']],
  // The package is ESM; `require` of it is tested on Node itself. A .wasm file has no declarations.
  ['attw', ['--profile', 'esm-only', '--exclude-entrypoints', 'kernels.wasm']],
])('%s passes on the tarball', (name, flags) => {
  const { status, stdout, stderr } = spawnSync(tool(name), [app.tarball, ...flags], { encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
});

const WORKER = `import { decodeFrom, encode, init, invert } from 'pnm-wasm';
  import kernels from 'pnm-wasm/kernels.wasm';
  export default {
    async fetch(request) {
      if (request.url.endsWith('/init')) init(kernels);
      try {
        return new Response(encode(invert(await decodeFrom(request.body, { type: 'uint8' })), { plain: true }));
      } catch ({ code, message }) {
        return new Response(code + ': ' + message);
      }
    },
  };`;

const CONFIG = `using Workerd = import "/workerd/workerd.capnp";
  const config :Workerd.Config = (
    services = [(name = "main", worker = (compatibilityDate = "2025-01-01", modules = [
      (name = "worker.js", esModule = embed "worker.js"),
      (name = "pnm-wasm/kernels.wasm", wasm = embed "node_modules/pnm-wasm/dist/kernels.wasm")]))],
    sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]);`;

test('workerd refuses to compile, and works after init', async () => {
  const stdin = { contents: WORKER, resolveDir: app.at() };
  await build({ stdin, bundle: true, format: 'esm', external: ['*.wasm'], outfile: app.at('worker.js') });
  const stdio = ['ignore', 'inherit', 'inherit', 'pipe'];
  const workerd = spawn(binary, ['serve', app.write('config.capnp', CONFIG), '--control-fd=3'], { stdio });
  onTestFinished(() => workerd.kill());
  const { port } = JSON.parse(await once(workerd.stdio[3], 'data'));
  const post = async (path) =>
    (await fetch(`http://127.0.0.1:${port}${path}`, { method: 'POST', body: 'P2 2 1 3 1 3 ' })).text();
  expect(await post('/')).toMatch(/^WASM_UNAVAILABLE: .*init\(\)/);
  expect(await post('/init')).toBe('P2\n2 1\n255\n170 0\n');
});
