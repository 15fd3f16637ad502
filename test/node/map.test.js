// What a `map` may do on a worker thread.
import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { decodeFiles } from 'pnm-wasm/node';
import { expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { range } from '../support/expect.js';
import { runProgram } from '../support/programs.js';
import { ROOT, scratch } from '../support/scratch.js';
import { collect } from '../support/streams.js';

function setUp(count, source) {
  const folder = scratch({ 'map.mjs': source });
  const paths = range(0, count - 1).map((number) => folder.write(`${number}.pgm`, `P2 1 1 999 ${number} `));
  return { folder, paths, map: pathToFileURL(folder.at('map.mjs')) };
}

test('an array that it returns again and again is taken each time', async () => {
  const source = 'const one = new Uint16Array(1); export default ({ data }) => { one[0] = data[0]; return one }';
  const { paths, map } = setUp(200, source);
  const results = await collect(decodeFiles(paths, { threads: 2, map }));
  expect(results.map(({ value }) => value[0])).toEqual(range(0, 199));
});

test('all that it prints comes out, though it keeps a timer running', () => {
  const { paths, map } = setUp(
    300,
    `setInterval(() => {}, 1000);
    export default ({ data }) => { for (let line = 0; line < 5; line++) { console.log(data[0]); console.error(data[0]) } }`,
  );
  const program = `import { decodeFiles } from 'pnm-wasm/node';
    for await (const _ of decodeFiles(${JSON.stringify(paths)}, { threads: 2, map: '${map}' }));`;
  const options = { cwd: ROOT, input: program, encoding: 'utf8' };
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--input-type=module'], options);
  const lineCounts = [stdout, stderr].map((text) => text.trim().split('\n').length);
  expect([status, ...lineCounts]).toEqual([0, 1500, 1500]);
});

test('a rejection that it leaves unhandled costs its own file, and no other', async () => {
  const { paths, map } = setUp(
    100,
    `export default ({ data }) => { if (data[0] % 30 === 29) Promise.reject(new Error('of ' + data[0])); return data[0] }`,
  );
  const results = await collect(decodeFiles(paths, { threads: 2, map }));
  const expected = range(0, 99).map((number) => (number % 30 === 29 ? `of ${number}` : number));
  expect(results.map(({ value, error }) => error?.message ?? value)).toEqual(expected);
});

test('one that comes after its file is done is thrown at the end of the run, with that file', async () => {
  const { paths, map } = setUp(
    6,
    `import { setTimeout } from 'node:timers/promises';
    export default async ({ data }) => {
      if (data[0] === 1) setTimeout(30).then(() => { throw new Error('too late') });
      else await setTimeout(40);
      return data[0];
    }`,
  );
  const values = [];
  const drain = async () => {
    for await (const { value } of decodeFiles(paths, { threads: 1, map })) values.push(value);
  };
  await expect(drain()).rejects.toMatchObject({ path: paths[1], message: expect.stringContaining('too late') });
  expect(values).toEqual(range(0, 5));
});

test('images of over 64 MiB are mapped side by side', async () => {
  // Files 0 and 1, 2 and 3, and 4 and 5 each wait for the other to begin.
  const { folder, map } = setUp(
    0,
    `import { existsSync, writeFileSync } from 'node:fs';
    import { setTimeout } from 'node:timers/promises';
    export default async (_, path) => {
      writeFileSync(path + '.begun', '');
      const partner = path.replace(/\\d$/, (digit) => digit ^ 1) + '.begun';
      for (let tries = 0; tries < 500 && !existsSync(partner); tries++) await setTimeout(10);
      return existsSync(partner);
    }`,
  );
  const paths = range(0, 5).map((number) =>
    folder.write(`${number}`, bytes('P4 4400 4400\n', new Uint8Array(550 * 4400))),
  );
  const results = await collect(decodeFiles(paths, { threads: 2, map, type: 'float32' }));
  expect(results.map(({ value }) => value)).toEqual(Array(6).fill(true));
});

test.each([
  ['never settles', 'new Promise(() => {})'],
  ['never returns', '{ for (;;); }'],
])('a signal ends one that %s', async (_, body) => {
  const { paths, map } = setUp(3, `export default () => ${body}`);
  const results = decodeFiles(paths, { threads: 2, map, signal: AbortSignal.timeout(500) });
  await expect(collect(results)).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('where the main thread runs it, its value is copied too, unless threads is 0', () => {
  const { folder, paths } = setUp(3, 'const one = [0]; export default ({ data }) => one.fill(data[0])');
  const preload = folder.write('preload.cjs', "if (!require('worker_threads').isMainThread) throw Error('no')");
  const program = `import { decodeFiles } from 'pnm-wasm/node';
    const [map, ...paths] = process.argv.slice(1), values = [];
    for (const threads of [undefined, 0]) for await (const { value } of decodeFiles(paths, { map, threads })) values.push(value);
    console.log(JSON.stringify(values.flat()));`;
  const options = { flags: ['-r', preload], parameters: [folder.at('map.mjs'), ...paths] };
  expect(runProgram(program, options)).toEqual([0, 1, 2, 2, 2, 2]);
});
