// Descriptors and threads belong to the program around us.
import { expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { HAS_LIMITS, limited, runProgram } from '../support/programs.js';
import { scratch } from '../support/scratch.js';

/** Large enough to be opened ahead, and not read, where there is a crop. */
const FILE = bytes('P5 400 400 255\n', Buffer.alloc(160000, 'A'));
const folderOf = (count) =>
  scratch(Object.fromEntries(Array.from({ length: count }, (_, at) => [`in/${at}.pgm`, FILE])));

test.runIf(HAS_LIMITS)('three runs that read ahead, and a hundred single files, all work under ulimit -n 40', () => {
  const program = `import { decodeFile, decodeFiles } from 'pnm-wasm/node';
    const paths = Array(100).fill(process.argv[1]);
    const crop = { left: 0, top: 0, width: 1, height: 1 };
    const run = async () => {
      const samples = [];
      for await (const { image, error } of decodeFiles(paths, { crop, readAhead: 64 })) samples.push(error?.code ?? image.data[0]);
      return samples;
    };
    const single = (path) => decodeFile(path, { crop }).then(({ data }) => data[0], ({ code }) => code);
    console.log(JSON.stringify((await Promise.all([run(), run(), run(), ...paths.map(single)])).flat()));`;
  const parameters = [scratch().write('a', FILE)];
  expect(runProgram(program, { parameters, prefix: limited('-n 40') })).toEqual(Array(400).fill(65));
});

test.runIf(HAS_LIMITS)('convert --crop works on slow storage under ulimit -n 26', () => {
  const folder = folderOf(60);
  const program = `import fs from 'node:fs'; import { syncBuiltinESMExports } from 'node:module';
    const { openSync } = fs;
    const [, input, output] = process.argv;
    fs.openSync = (path, ...rest) => {
      if (String(path).startsWith(input)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      return openSync(path, ...rest);
    };
    syncBuiltinESMExports();
    process.argv = ['node', 'pnm-wasm', 'convert', input, '--out-dir', output, '--to', 'pgm', '--crop', '0,0,2,2', '--threads', '0'];
    console.log(0);
    await import('./dist/cli/bin.js');`;
  runProgram(program, { parameters: [folder.at('in'), folder.at('out')], prefix: limited('-n 26') });
  expect(folder.list('out')).toHaveLength(60);
});

/** How many threads a default run with a map starts, on a machine that says that it has 64 cores. */
function threadsFor({ files, milliseconds, memory = 0 }) {
  const map = `export default () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${milliseconds});`;
  const folder = scratch({ a: 'P2 1 1 9 4 ', 'map.mjs': map });
  const program = `import os from 'node:os'; import { syncBuiltinESMExports } from 'node:module';
    os.availableParallelism = () => 64;
    process.constrainedMemory = () => ${memory};
    syncBuiltinESMExports();
    let threads = 0;
    process.on('worker', () => threads++);
    const { decodeFiles } = await import('pnm-wasm/node');
    for await (const { error } of decodeFiles(Array(${files}).fill(process.argv[1]), { map: process.argv[2] })) if (error) throw error;
    console.log(threads);`;
  return runProgram(program, { parameters: [folder.at('a'), folder.at('map.mjs')] });
}

test.each([
  ['one file', { files: 1, milliseconds: 0 }, 1],
  ['little work', { files: 8, milliseconds: 0 }, 2],
  ['much work', { files: 200, milliseconds: 50 }, 8],
  ['much work in 400 MiB', { files: 60, milliseconds: 50, memory: 400 * 2 ** 20 }, 3],
])('%s gets only the threads that it can use', (_, run, expected) => {
  expect(threadsFor(run)).toBe(expected);
});
