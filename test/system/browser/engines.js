// Three browsers behind one face: `evaluate(url, function, argument)` runs a function on a new page.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import puppeteer from 'puppeteer-core';
import { findProgram, launchChromium } from './harness.js';

function withPages(browser) {
  return {
    async evaluate(url, action, argument) {
      const page = await browser.newPage();
      await page.goto(url);
      return page.evaluate(action, argument).finally(() => page.close());
    },
    close: () => browser.close(),
  };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Debian keeps it off PATH, in a folder named after the processor and WebKit's version. */
function findMiniBrowser() {
  const folders = readdirSync('/usr/lib').filter((name) => name.endsWith('linux-gnu'));
  const paths = folders.flatMap((name) =>
    ['4.1', '4.0'].map((api) => `/usr/lib/${name}/webkit2gtk-${api}/MiniBrowser`),
  );
  return paths.find(existsSync) ?? findProgram('MINIBROWSER', ['MiniBrowser']);
}

async function launchWebKit() {
  const port = await freePort();
  const command = ['-a', findProgram('WEBKIT_DRIVER', ['WebKitWebDriver']), '--host=127.0.0.1', `--port=${port}`];
  const driver = spawn('xvfb-run', command, { detached: true, stdio: 'ignore' });
  const stop = () => process.kill(-driver.pid);
  const send = async (path, body, method = 'POST') => {
    const { value } = await (
      await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) })
    ).json();
    if (value?.error) throw new Error(`WebKit: ${value.message || value.error}`);
    return value;
  };
  const isUp = () => send('/status', undefined, 'GET').then(Boolean, () => false);
  for (let tries = 0; tries < 300 && !(await isUp()); tries++) await setTimeout(100);
  const alwaysMatch = {
    'webkitgtk:browserOptions': { binary: findMiniBrowser(), args: ['--automation'] },
    timeouts: { script: 110_000 },
  };
  const { sessionId } = await send('/session', { capabilities: { alwaysMatch } }).catch((error) => {
    stop();
    throw error;
  });
  return {
    async evaluate(url, action, argument) {
      await send(`/session/${sessionId}/url`, { url });
      return send(`/session/${sessionId}/execute/sync`, {
        script: `return (${action})(...arguments)`,
        args: [argument],
      });
    },
    close: () => send(`/session/${sessionId}`, undefined, 'DELETE').finally(stop),
  };
}

export function launchFirefox() {
  return puppeteer.launch({ browser: 'firefox', executablePath: findProgram('FIREFOX', ['firefox-esr', 'firefox']) });
}

export const ENGINES = {
  Chromium: async () => withPages(await launchChromium()),
  Firefox: async () => withPages(await launchFirefox()),
  WebKit: launchWebKit,
};
