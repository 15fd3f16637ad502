// Data sets of thousands of small files, where fixed costs outweigh the work.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { deflateSync } from 'node:zlib';
import { decode, transform } from '../../dist/index.js';
import { decodeFile } from '../../dist/node/index.js';
import { encodePng } from '../../dist/png/index.js';
import { PHOTOGRAPH, PYTHON } from '../../test/support/public-files.js';
import { writeSigns } from '../data-sets.js';
import { measureRuns } from '../measure.js';
import { scratchFolder } from '../scratch.js';
import { atMost, figure, printTable } from '../table.js';

const fileAt = (path) => fileURLToPath(new URL(path, import.meta.url));

const onEach = (list, action) => async () => {
  for (const entry of list) await action(entry);
};

function row(name, { own, other }, count, goal) {
  return [name, figure((own * 1000) / count), figure((other * 1000) / count), atMost(own / other, goal)];
}

async function converting(paths) {
  const name = '`convert` to PNG, start-up included; a Pillow loop';
  if (spawnSync(PYTHON, ['-c', 'import PIL']).status !== 0) return [name, '', 'not installed'];
  const [input, output] = [dirname(paths[0]), join(scratchFolder(), 'out')];
  const convert = [fileAt('../../dist/cli/bin.js'), 'convert', input, '--out-dir', output, '--to', 'png'];
  const contestants = {
    own: () => execFileSync(process.execPath, convert, { stdio: 'pipe' }),
    other: () => execFileSync(PYTHON, [fileAt('../native/pillow.py'), input, output]),
  };
  const emptyOutput = () => {
    rmSync(output, { recursive: true, force: true });
    mkdirSync(output);
  };
  return row(name, await measureRuns(contestants, 3, emptyOutput), paths.length, 0.8);
}

async function encoding(images) {
  const contestants = { own: onEach(images, encodePng), other: onEach(images, ({ data }) => deflateSync(data)) };
  return row('`encodePng`; `deflateSync` of the samples', await measureRuns(contestants, 5), images.length, 3);
}

async function sizes(images, against) {
  const earlier = await import(pathToFileURL(resolve(against, 'dist/png/index.js')));
  const bytesOf = async (encode) => (await Promise.all(images.map(encode))).reduce((sum, png) => sum + png.length, 0);
  const ratio = (await bytesOf(encodePng)) / (await bytesOf(earlier.encodePng));
  return ["the size of those PNG files; the earlier build's", '', '', atMost(ratio, 1.02)];
}

async function resizing(paths) {
  const options = { resize: { width: 32, height: 32 } };
  const times = await measureRuns({
    own: onEach(paths, (path) => decodeFile(path, options)),
    other: onEach(paths, async (path) => transform(await readFile(path), options)),
  });
  return row('`decodeFile` with a resize; `readFile` and `transform`', times, paths.length, 1.1);
}

export default async function small({ against }) {
  if (!existsSync(PHOTOGRAPH)) return console.log("\nSigns are not measured: that needs Debian's libjxl-testdata.");
  const paths = writeSigns().map(({ path }) => path);
  const images = paths.slice(0, 1000).map((path) => decode(readFileSync(path)));
  printTable(
    'Signs: 4,000 pieces of the photograph, 28 to 160 pixels a side',
    ['ours; the other', 'ours, µs a file', 'the other', 'ratio'],
    [
      await converting(paths),
      await encoding(images),
      ...(against ? [await sizes(images, against)] : []),
      await resizing(paths),
    ],
  );
}
