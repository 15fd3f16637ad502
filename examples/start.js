// Usage: npm start [-- FILE...]. Decodes the files, or some generated samples, and shows them.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decode, encode } from 'pnm-wasm';
import { sphere } from './sphere.js';

const COMMAND = fileURLToPath(new URL('../dist/cli/bin.js', import.meta.url));
const SAMPLES = {
  'sphere.ppm': () => encode(sphere({ size: 256, channels: 3, maxval: 255 }), { comments: ['raw'] }),
  'sphere-12-bit.pgm': () => encode(sphere({ size: 256, channels: 1, maxval: 4095, turn: 0.3 })),
  'sphere-plain.ppm': () => encode(sphere({ size: 256, channels: 3, maxval: 255, turn: 0.6 }), { plain: true }),
};

function timeDecode(bytes) {
  const times = [];
  for (const end = performance.now() + 150; performance.now() < end || !times.length; ) {
    const start = performance.now();
    decode(bytes, { type: 'uint8', color: 'rgba' });
    times.push(performance.now() - start);
  }
  return times.sort((first, second) => first - second)[times.length >> 1];
}

function present(path, folder, flags = []) {
  const shown = spawnSync(process.execPath, [COMMAND, 'show', '--ansi', 'auto', ...flags, '--', path], {
    cwd: folder,
    stdio: 'inherit',
  });
  if (shown.status !== 0) process.exitCode = 1;
  else if (path !== '-' && statSync(resolve(folder, path)).isFile()) {
    const bytes = readFileSync(resolve(folder, path));
    const time = timeDecode(bytes);
    const speed = Math.round(bytes.length / time / 1000);
    console.log(`Decoded ${bytes.length} bytes to RGBA in ${time.toPrecision(2)} ms (${speed} MB/s)\n`);
  }
}

const paths = process.argv.slice(2);
// npm runs scripts in the project's folder, but paths are meant from where it was called.
for (const path of paths) present(path, process.env.INIT_CWD ?? '.');
if (!paths.length) {
  const folder = mkdtempSync(join(tmpdir(), 'pnm-wasm-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  for (const [name, make] of Object.entries(SAMPLES)) {
    writeFileSync(join(folder, name), make());
    present(name, folder, ['--width', '24']);
  }
  console.log('Try your own: npm start -- picture.ppm');
}
