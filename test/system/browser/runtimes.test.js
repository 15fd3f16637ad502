// Other runtimes, test runners and browsers, each with the packed tarball and no settings.

import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { decode as decodePng } from 'fast-png';
import { encodePng } from 'pnm-wasm/png';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import webpack from 'webpack';
import { RUNNERS } from '../../conformance/runners.js';
import { PNG_KINDS, rgbaOf } from '../../support/png-kinds.js';
import { samplesOf } from '../../support/samples.js';
import { ROOT } from '../../support/scratch.js';
import { installTarball, TSC } from '../../support/tarball.js';
import { bundleConformance } from './conformance.js';
import { ENGINES } from './engines.js';
import { serve } from './harness.js';
import { FACTS, PIXELS } from './use-everything.js';

const installed = (path) => fileURLToPath(new URL(`node_modules/${path}`, import.meta.url));
let app;

beforeAll(() => {
  app = installTarball();
  cpSync(new URL('use-everything.js', import.meta.url), app.at('use-everything.js'));
  app.write('a.pgm', 'P2 2 1 255 100 200 ');
  app.write('a.pgm.gz', gzipSync('P2 2 1 255 100 200 '));
  app.write('deno.json', '{}');
});
afterAll(() => app.remove());

function succeed(line) {
  const { status, stdout, stderr } = app.shell(line);
  expect(status, stdout + stderr).toBe(0);
  return stdout + stderr;
}

function expectEverything({ facts, pngs }) {
  expect([facts, ...pngs.map((png) => [...decodePng(Uint8Array.from(png)).data])]).toEqual([FACTS, PIXELS, PIXELS]);
}

const PROGRAM = `import 'pnm-wasm/fallback'; import * as main from 'pnm-wasm'; import * as png from 'pnm-wasm/png';
  import { decodeBatches, decodeFile, decodeFileSync } from 'pnm-wasm/node'; import { createRequire } from 'node:module';
  import { useEverything } from './use-everything.js';
  const files = [await decodeFile('a.pgm'), decodeFileSync('a.pgm.gz')];
  for await (const batch of decodeBatches(['a.pgm', 'a.pgm.gz'], { batchSize: 1, threads: 1 })) files.push(batch);
  if (globalThis.Deno) files.push(await main.decodeFrom(await Deno.open('a.pgm')), new main.PnmReader(Deno.openSync('a.pgm')).readImage());
  const required = createRequire(import.meta.url);
  const isShared = required('pnm-wasm').PnmError === main.PnmError && required('pnm-wasm/decode').decode === main.decode;
  if ((await import('pnm-wasm/decode')).decode !== main.decode) throw new Error('The entries differ');
  console.log(JSON.stringify({ ...(await useEverything(main, png)), files: files.map(({ data }) => [...data]), isShared }));`;

describe.each([
  ['the newest Node', 'node', 'bin/node', ''],
  ['the oldest Node 22', 'node22.12', 'bin/node', ''],
  ['Bun', 'bun', 'bin/bun.exe', ''],
  ['Deno', 'deno', 'deno', 'run --allow-all'],
])('%s', (_, name, program, flags) => {
  const command = `'${installed(`${name}/${program}`)}' ${flags}`;
  // Their packages fetch or unpack the program in an install script.
  beforeAll(() => {
    if (spawnSync(installed(`${name}/${program}`), ['--version']).status === 0) return;
    const { scripts } = JSON.parse(readFileSync(installed(`${name}/package.json`)));
    execFileSync('npm', ['run', scripts.preinstall ? 'preinstall' : 'postinstall'], {
      cwd: installed(name),
      stdio: 'pipe',
    });
  });

  test('uses each entry point, and the command', () => {
    app.write('program.js', PROGRAM);
    // That Node warns whenever an ES module is required.
    const quiet = name === 'node22.12' ? '--disable-warning=ExperimentalWarning' : '';
    const result = JSON.parse(succeed(`${command} ${quiet} program.js`));
    expectEverything(result);
    expect(result).toMatchObject({ files: Array(name.startsWith('deno') ? 6 : 4).fill(PIXELS), isShared: true });
    const bin = 'node_modules/pnm-wasm/dist/cli/bin.js';
    expect(
      succeed(
        `${command} ${bin} convert a.pgm ${name}.png && ${command} ${bin} convert ${name}.png -o - --to pgm --plain`,
      ),
    ).toBe('P2\n2 1\n255\n100 200\n');
  });

  describe.runIf(name.startsWith('deno'))('with the least permissions', () => {
    /** On a terminal, where Deno would stop to ask for anything more. */
    const onTerminal = (line) =>
      succeed(`NO_COLOR=1 script -qec "'${installed(`${name}/${program}`)}' run ${line}" /dev/null`).trim();

    test('reads ahead, and moves to threads', () => {
      app.write('width.js', 'export default ({ width }) => width;');
      app.write(
        'least.js',
        `import { decodeFiles } from 'pnm-wasm/node';
        const bytes = new TextEncoder().encode('P2 1000 1000 999 ' + '123 '.repeat(1e6));
        const runs = [[{ bytes }, 300, { resize: { width: 9 } }], ['a.pgm', 9, { readAhead: 4 }], ['a.pgm', 9, { map: 'width.js' }]];
        let good = 0;
        for (const [item, count, options] of runs) {
          for await (const { error } of decodeFiles(Array(count).fill(item), options)) if (!error) good++;
        }
        console.log(good);`,
      );
      expect(onTerminal('--allow-read=. least.js')).toBe('318');
    });

    test('sends a gigabyte of bytes to threads, and of samples back', () => {
      app.write(
        'sending.js',
        `import { decodeFiles } from 'pnm-wasm/node';
        const bytes = new TextEncoder().encode('P5 2000 2000 255\\n' + 'A'.repeat(4e6));
        let sum = 0;
        for await (const { image } of decodeFiles(Array(250).fill({ bytes }), { threads: 2 })) sum += image.data.at(-1);
        console.log(sum / 250);`,
      );
      expect(onTerminal('--allow-read=. sending.js')).toBe('65');
    });

    test('runs the command', () => {
      const bin = 'node_modules/pnm-wasm/dist/cli/bin.js';
      expect(onTerminal(`--allow-read=. ${bin} info a.pgm`)).toMatch(/^a.pgm: P2 2x1/);
      expect(onTerminal(`--allow-read=. ${bin} --help`)).toContain('Exit status');
      expect(onTerminal(`--allow-read=. ${bin} convert a.pgm -o - --to pgm --plain | cat`)).toContain('100 200');
      app.write('least.png', 'old');
      onTerminal(`--allow-read=. --allow-write=. ${bin} convert a.pgm -o least.png --force --threads 1`);
      expect([...decodePng(readFileSync(app.at('least.png'))).data]).toEqual(PIXELS);
    });

    test('a map whose timer throws costs one file', () => {
      app.write(
        'timer.js',
        `let calls = 0;
        export default () => new Promise((resolve) => setTimeout(() => { if (++calls === 2) throw new Error('tick'); resolve('good') }));`,
      );
      app.write(
        'stray.js',
        `import { decodeFiles } from 'pnm-wasm/node';
        for await (const { value, error } of decodeFiles(Array(3).fill('a.pgm'), { map: 'timer.js', threads: 1 })) console.log(value ?? error.message);`,
      );
      expect(onTerminal('--allow-read=. stray.js').split(/\s+/)).toEqual(['good', 'tick', 'good']);
    });
  });

  test.runIf(name.startsWith('node'))('takes turns without WebAssembly', () => {
    const program = `import 'pnm-wasm/fallback'; import { decodeFrom } from 'pnm-wasm';
      const image = await decodeFrom(Buffer.concat([Buffer.from('P5 1000 1000 9 '), Buffer.alloc(1e6)]), { type: 'uint16' });
      console.log('rows:', image.height);`;
    app.write('jitless.js', program);
    expect(succeed(`${command} --jitless jitless.js`)).toContain('rows: 1000');
  });

  test.each(RUNNERS)('passes %s', (_, runner, ...sets) => {
    expect(succeed(`${command} '${runner}' node_modules/pnm-wasm/dist/index.js '${sets.join("' '")}'`)).toMatch(
      / passed, 0 failed/,
    );
  });
});

describe.each(Object.keys(ENGINES))('%s', (name) => {
  let [engine, server] = [];
  beforeAll(async () => {
    app.write('index.html', '');
    [engine, server] = await Promise.all([ENGINES[name](), serve(app.at())]);
  });
  afterAll(() => Promise.all([engine?.close(), server?.close()]));
  /** `body` is text, which the test runner cannot rewrite. */
  const inPage = (body, argument, query = '') =>
    engine.evaluate(
      `${server.origin}/index.html${query}`,
      new Function('argument', `return (async () => { ${body} })()`),
      argument,
    );

  test.each(['with WebAssembly', 'with the fallback'])('uses each entry point, %s', async (way) => {
    const isPlain = way === 'with the fallback';
    const body = `if (argument) await import('/node_modules/pnm-wasm/dist/fallback.js');
      const [main, png] = await Promise.all(['', 'png/'].map((entry) => import('/node_modules/pnm-wasm/dist/' + entry + 'index.js')));
      return (await import('/use-everything.js')).useEverything(main, png);`;
    expectEverything(await inPage(body, isPlain, isPlain ? "?policy=script-src 'self'" : ''));
  });

  test('makes 200 PNGs at once, beside a source that stalls', async () => {
    const body = `const { encodePng, pngStream } = await import('/node_modules/pnm-wasm/dist/png/index.js');
      const { transformFrom } = await import('/node_modules/pnm-wasm/dist/index.js');
      const fileOf = (index) => new Blob(['P5 8 8 255\\n', new Uint8Array(64).fill(index)]);
      const resize = { width: 2, height: 1 };
      transformFrom(new ReadableStream({ start: (stream) => stream.enqueue(new TextEncoder().encode('P5 8 8 255\\nA')) }), { resize });
      const all = (call) => Promise.all(Array.from({ length: 200 }, (_, index) => call(index)));
      const pngs = await Promise.all([
        all(async (index) => encodePng(await transformFrom(fileOf(index), { resize }))),
        all((index) => new Response(pngStream(fileOf(index), { resize })).arrayBuffer()),
      ]);
      return pngs.flat().map((png) => [...new Uint8Array(png)]);`;
    const pixels = (await inPage(body)).map((png) => [...decodePng(Uint8Array.from(png)).data]);
    expect(pixels).toEqual(Array.from({ length: 400 }, (_, index) => [index % 200, index % 200]));
  });

  test.each(['a page', 'a worker'])('takes turns in %s, with no help from timers', async (place) => {
    app.write(
      'turns.js',
      `import { transformFrom } from '/node_modules/pnm-wasm/dist/index.js';
      // As in a hidden tab.
      globalThis.setTimeout = () => {};
      performance.now = () => 1;
      const controller = new AbortController();
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => controller.abort('heard');
      const file = new Uint8Array(30e6);
      file.set(new TextEncoder().encode('P5 5000 5000 255\\n'));
      const resize = (signal) => transformFrom(file.subarray(0, 25e6 + 17), { resize: { width: 9 }, signal });
      port2.postMessage(0);
      export const result = resize(controller.signal).catch(async (reason) => [reason, (await resize()).width]);
      if (!globalThis.document) result.then((value) => postMessage(value));`,
    );
    const inWorker = `return new Promise((resolve) => { new Worker('/turns.js', { type: 'module' }).onmessage = ({ data }) => resolve(data) });`;
    const body = place === 'a worker' ? inWorker : "return (await import('/turns.js')).result;";
    expect(await inPage(body)).toEqual(['heard', 9]);
  });

  test('reads every kind of PNG that is written', async () => {
    const kinds = PNG_KINDS.filter(([, { width }]) => width < 99);
    for (const [index, [, image]] of kinds.entries()) app.write(`png/${index}.png`, await encodePng(image));
    const body = `return Promise.all(Array.from({ length: argument }, async (_, index) => {
      const image = await createImageBitmap(await (await fetch('/png/' + index + '.png')).blob());
      const context = Object.assign(document.createElement('canvas'), { width: image.width, height: image.height }).getContext('2d');
      context.drawImage(image, 0, 0);
      return [...context.getImageData(0, 0, image.width, image.height).data];
    }));`;
    for (const [index, seen] of (await inPage(body, kinds.length)).entries()) {
      const rgba = rgbaOf(kinds[index][1]);
      const expected = Array.from(rgba, (sample) => (rgba instanceof Uint16Array ? sample / 257 : sample));
      // A canvas has 8 bits, and holds colours multiplied by alpha.
      const errors = seen.map(
        (sample, at) => Math.abs(sample - expected[at]) * (at % 4 === 3 ? 1 : seen[at | 3] / 255),
      );
      expect(Math.max(...errors), kinds[index][0]).toBeLessThanOrEqual(2);
    }
  });

  test.each(['run', 'repairs'])('passes the conformance runner %s', async (runner) => {
    await bundleConformance(app);
    const body = 'const lines = []; console.log = (line) => lines.push(line); await import(argument); return lines;';
    expect(await inPage(body, `/conformance/${runner}.js`)).toEqual([
      expect.stringMatching(/: [1-9]\d+ passed, 0 failed/),
    ]);
  });
});

describe.each([
  [29, 'jest29', 'node'],
  [30, 'jest', 'node'],
  [30, 'jest', 'jsdom'],
])('Jest %i', (_, name, environment) => {
  test(`runs in its ${environment} environment`, () => {
    const setupFiles = environment === 'jsdom' ? [app.write('jest/setup.js', samplesOf('js jest')[0].code)] : [];
    app.write('jest/package.json', JSON.stringify({ jest: { setupFiles } }));
    app.write(
      'jest/a.test.js',
      `const { decode, decodeFrom, encode, PnmError, transform } = require('pnm-wasm');
      const { decodeFile, decodeFiles } = require('pnm-wasm/node');
      require('pnm-wasm/fallback');
      test('each entry point', async () => {
        const file = encode({ width: 2, height: 1, channels: 1, data: Uint8Array.of(100, 200) }, { comments: ['café'] });
        expect(decode(file).header.comments).toEqual(['café']);
        expect(transform(file, { resize: { width: 1 } }).data[0]).toBe(150);
        expect((await decodeFrom(new Blob([file]))).width).toBe(2);
        expect(require('pnm-wasm/decode').decode).toBe(decode);
        jest.useFakeTimers();
        expect((await decodeFrom(encode({ width: 5000, height: 5000, channels: 1, data: new Uint8Array(25e6) }))).width).toBe(5000);
        jest.useRealTimers();
        expect((await require('pnm-wasm/png').encodePng(decode(file)))[1]).toBe(80);
        expect((await decodeFile('../a.pgm.gz')).width).toBe(2);
        await expect(decodeFile('package.json')).rejects.toBeInstanceOf(PnmError);
        for (const threads of [0, 1]) {
          const results = [];
          for await (const { image, error } of decodeFiles(['../a.pgm', 'missing'], { threads })) results.push(error?.code ?? image.width);
          expect(results).toEqual([2, 'ENOENT']);
        }
      });`,
    );
    const flags = environment === 'jsdom' ? `--env '${installed('jest-environment-jsdom')}'` : '';
    expect(succeed(`cd jest && node '${installed(`${name}/bin/jest.js`)}' ${flags}`)).toContain('1 passed');
  });
});

test('tsc --module node16 takes it in a CommonJS project, and the output runs', () => {
  app.write('common/package.json', '{}');
  const source = `import { decode } from 'pnm-wasm'; import { decodeFileSync } from 'pnm-wasm/node'; import { encodePng } from 'pnm-wasm/png';
    const data: Uint8Array = decodeFileSync('a.pgm', { type: 'uint8' }).data;
    console.log(data.join(), typeof decode, typeof encodePng);`;
  app.write('common/main.ts', source);
  const flags = `--strict --module node16 --types node --typeRoots '${join(ROOT, 'node_modules/@types')}' --ignoreConfig`;
  expect(succeed(`${TSC} ${flags} common/main.ts && node common/main.js`)).toBe('100,200 function function\n');
});

test('in a bundled server, threads say what to set, and all else works', async () => {
  const source = `import { decodeFiles } from 'pnm-wasm/node';
    const first = (options) => decodeFiles(['a.pgm'], options).next().then(({ value }) => value.image.width, ({ message }) => message);
    Promise.all([{ resize: { width: 1 } }, { threads: 1 }].map(first)).then((results) => console.log(JSON.stringify(results)));`;
  const output = { path: app.at('server'), filename: 'main.cjs' };
  await promisify(webpack)({ mode: 'production', target: 'node', entry: app.write('route.js', source), output });
  expect(JSON.parse(succeed('node server/main.cjs'))).toEqual([
    1,
    expect.stringContaining("serverExternalPackages: ['pnm-wasm']"),
  ]);
});
