// A production build of Next.js, whose edge runtime has stubs that throw in place of many globals.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { bytes } from '../../support/bytes.js';
import { installTarball } from '../../support/tarball.js';

const installed = (path) => fileURLToPath(new URL(`node_modules/${path}`, import.meta.url));
const ROUTE = `import 'pnm-wasm/fallback';
  import { transformFrom } from 'pnm-wasm';
  import { encodePng } from 'pnm-wasm/png';
  export const runtime = 'edge';
  export async function POST(request) {
    let hasTurned = false;
    const file = await request.arrayBuffer();
    setTimeout(() => { hasTurned = true; });
    const image = await transformFrom(file, { resize: { width: 2 } });
    const facts = { hasTurned, sample: image.data[0] };
    return Response.json({ ...facts, png: await encodePng(image).catch(({ message }) => message) });
  }`;
let app;
let server;
let origin;

beforeAll(async () => {
  app = installTarball();
  for (const name of ['next', 'react', 'react-dom']) symlinkSync(installed(name), app.at(`node_modules/${name}`));
  app.write('app/edge/route.js', ROUTE);
  // Turbopack follows no link out of its root.
  app.write('next.config.js', "export default { turbopack: { root: '/' } };");
  const next = installed('next/dist/bin/next');
  const options = { cwd: app.at(), env: { ...process.env, NODE_ENV: 'production', NEXT_TELEMETRY_DISABLED: '1' } };
  execFileSync(process.execPath, [next, 'build'], options);
  server = spawn(process.execPath, [next, 'start', '--hostname', '127.0.0.1', '--port', '0'], options);
  while (!origin) origin = /http:\/\/127[\d.:]+/.exec(await once(server.stdout, 'data'))?.[0];
});
afterAll(() => {
  server?.kill();
  app.remove();
});

test('a large image takes turns in the edge runtime, a small one follows it, and PNG says what it lacks', async () => {
  const post = async (body) => (await fetch(`${origin}/edge`, { method: 'POST', body })).json();
  const png = expect.stringContaining('Writing PNG needs CompressionStream or node:zlib');
  expect(await post(bytes('P5 3000 3000 255\n', Buffer.alloc(9e6, 7)))).toEqual({ hasTurned: true, sample: 7, png });
  expect(await post('P2 1 1 255 100 ')).toMatchObject({ sample: 100, png });
});
