import { once } from 'node:events';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, extname, join } from 'node:path';
import { chromium } from 'playwright-core';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.mjs': 'text/javascript', '.css': 'text/css' };
const QUIET = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];

/** A program's path, from an environment variable or from PATH. */
export function findProgram(variable, names) {
  const onPath = names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
  const path = process.env[variable] ?? onPath.find(existsSync);
  if (!path) throw new Error(`${names[0]} is not on PATH; install it, or set ${variable} to its path`);
  return path;
}

export function launchChromium() {
  const executablePath = findProgram('CHROMIUM', ['chromium', 'chromium-browser', 'google-chrome']);
  return chromium.launch({ executablePath, args: [...QUIET, '--enable-unsafe-swiftshader'] });
}

/** Serves a folder on loopback. `?policy=` sets a Content-Security-Policy; `?hold=N` sends N bytes and awaits `resume`. */
export async function serve(folder) {
  const held = [];
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    const path = join(folder, pathname);
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return response.writeHead(404).end();
    response.setHeader('Content-Type', TYPES[extname(path)] ?? 'application/octet-stream');
    if (searchParams.has('policy')) response.setHeader('Content-Security-Policy', searchParams.get('policy'));
    const body = readFileSync(path);
    if (!searchParams.has('hold')) return response.end(body);
    response.write(body.subarray(0, +searchParams.get('hold')));
    held.push(() => response.end(body.subarray(+searchParams.get('hold'))));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    heldCount: () => held.length,
    resume: () => held.shift()(),
    close: () => server.close().closeAllConnections(),
  };
}
