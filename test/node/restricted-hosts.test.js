// Processes, threads and globals that are not as they should be.
import { execFileSync, spawn } from 'node:child_process';
import { chmodSync, readFileSync, statSync } from 'node:fs';
import { decode, toImageData } from 'pnm-wasm';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { bytes } from '../support/bytes.js';
import { HAS_FIFOS, makeFifo } from '../support/pipes.js';
import { HAS_LIMITS, IS_WINDOWS, limited, runProgram } from '../support/programs.js';
import { ROOT, scratch } from '../support/scratch.js';

const GOOD = 'P2 1 1 9 4 ';
const FIRST_RESULT = `import { decodeFiles } from 'pnm-wasm/node';
  const first = (options) => decodeFiles([process.argv[1]], options).next().then(
    ({ value }) => value.image?.data[0] ?? value.error.code, (error) => error.message);`;

test.each([[[]], [{}], [{ allocUnsafeSlow: () => [] }]])('a Buffer shim of %o does no harm', (shim) => {
  const file = bytes('P5 200 200 255\n', 'A'.repeat(40000));
  vi.stubGlobal('Buffer', shim);
  let data;
  try {
    ({ data } = decode(file, { color: 'rgba' }));
  } finally {
    vi.unstubAllGlobals();
  }
  expect([data.length, data.at(-2)]).toEqual([160000, 65]);
});

test('toImageData copies out of a resizable buffer', () => {
  vi.stubGlobal(
    'ImageData',
    class {
      constructor(data) {
        this.data = data;
      }
    },
  );
  onTestFinished(() => vi.unstubAllGlobals());
  const data = new Uint8Array(new ArrayBuffer(4, { maxByteLength: 8 })).fill(9);
  const result = toImageData({ width: 1, height: 1, data }).data;
  expect([result.buffer.resizable, ...result]).toEqual([false, 9, 9, 9, 9]);
});

test('an error from another realm keeps its code', () => {
  const program = `${FIRST_RESULT} globalThis.Error = (await import('node:vm')).runInNewContext('Error');
    console.log(JSON.stringify(await first()));`;
  expect(runProgram(program, { parameters: ['missing.ppm'] })).toBe('ENOENT');
});

test.runIf(HAS_LIMITS)(
  'a cap on address space is WASM_UNAVAILABLE, with the cause, where Node needs that space',
  () => {
    const outcomeOf = (action) => {
      const program = `import { decode } from 'pnm-wasm';
      try { console.log(${action}) } catch ({ code, cause }) { console.log(JSON.stringify([code, cause?.name])) }`;
      return runProgram(program, { prefix: limited('-v 8000000') });
    };
    // From 24.19 on, Node makes do with less.
    const hasMemory = outcomeOf('new WebAssembly.Memory({ initial: 1, maximum: 1 }).buffer.byteLength') === 65536;
    expect(outcomeOf(`decode(Buffer.from('${GOOD}')).data[0]`)).toEqual(
      hasMemory ? 4 : ['WASM_UNAVAILABLE', 'RangeError'],
    );
  },
);

// Windows has neither modes nor FIFOs.
describe.skipIf(IS_WINDOWS)("under Node's permission model", () => {
  const switches = ['--permission', '--experimental-permission'];
  const flags = [switches.find((flag) => process.allowedNodeEnvironmentFlags.has(flag)), '--allow-fs-read=*'];

  test('convert --force replaces a file, which keeps its mode', () => {
    const folder = scratch({ a: GOOD, 'b.pgm': 'old' });
    chmodSync(folder.at('b.pgm'), 0o640);
    const line = ['dist/cli/bin.js', 'convert', folder.at('a'), '-o', folder.at('b.pgm'), '--force'];
    execFileSync(process.execPath, [...flags, '--allow-fs-write=*', ...line], { cwd: ROOT, stdio: 'pipe' });
    expect(readFileSync(folder.at('b.pgm'), 'latin1')).toBe('P5\n1 1\n9\n\x04');
    expect(statSync(folder.at('b.pgm')).mode & 0o777).toBe(0o640);
  });

  test('decodeFile reads a FIFO, with no leave to use the network', () => {
    const pipe = makeFifo(scratch().at('pipe'));
    const writer = spawn('sh', ['-c', `echo '${GOOD}' > "$0"`, pipe]);
    onTestFinished(() => writer.kill());
    const program = `import { decodeFile } from 'pnm-wasm/node'; console.log((await decodeFile(process.argv[1])).data[0]);`;
    expect(runProgram(program, { flags, parameters: [pipe] })).toBe(4);
  });
});

test.runIf(HAS_FIFOS).each(['main thread', 'worker'])(
  'decodeFile on a FIFO hears its signal, and reads it, in the %s',
  (place) => {
    const folder = scratch();
    const [silent, spoken] = ['silent', 'spoken'].map((name) => makeFifo(folder.at(name)));
    const work = `(async () => {
    const { decodeFile } = await import(${JSON.stringify(new URL('../../dist/node/index.js', import.meta.url))});
    const stopped = await decodeFile(${JSON.stringify(silent)}, { signal: AbortSignal.timeout(100) }).catch(({ name }) => name);
    (await import('node:child_process')).exec('sleep 0.1; (printf P2; sleep 0.1; echo " 1 1 9 4") > ${spoken}');
    console.log(JSON.stringify([stopped, (await decodeFile(${JSON.stringify(spoken)})).data[0]]));
  })()`;
    const inWorker = `new (await import('node:worker_threads')).Worker(${JSON.stringify(work)}, { eval: true })`;
    expect(runProgram(place === 'worker' ? inWorker : work)).toEqual(['TimeoutError', 4]);
  },
);

test.runIf(HAS_FIFOS)("a FIFO on threads leaves the application's descriptors open", () => {
  const program = `import { decodeFiles } from 'pnm-wasm/node'; import fs from 'node:fs';
    fs.writeFile(process.argv[1], '${GOOD}', () => {});
    const own = [];
    for await (const { image } of decodeFiles([process.argv[1]], { threads: 1 })) {
      for (let count = 0; count < image.data[0]; count++) own.push(fs.openSync('package.json'));
    }
    console.log(JSON.stringify(own.map((fd) => fs.fstatSync(fd).isFile())));`;
  expect(runProgram(program, { parameters: [makeFifo(scratch().at('pipe'))] })).toEqual([true, true, true, true]);
});

test('threads start under --input-type with a V8 flag', () => {
  const options = { flags: ['--max-old-space-size=500', '--expose-gc'], parameters: [scratch().write('a', GOOD)] };
  expect(runProgram(`${FIRST_RESULT} console.log(await first({ threads: 2 }));`, options)).toBe(4);
});

const ON_THREADS = 'console.log(JSON.stringify(await first({ threads: 2 })));';

test('workers that cannot start fail the run, and say why', () => {
  const folder = scratch({ a: GOOD, 'preload.cjs': "if (!require('worker_threads').isMainThread) throw Error('no')" });
  const parameters = [folder.at('a')];
  expect(runProgram(FIRST_RESULT + ON_THREADS, { parameters, flags: ['-r', folder.at('preload.cjs')] })).toMatch(
    /^No worker thread can start \(no\); threads: 0/,
  );
});

test('a default run goes on without them, with a map too', () => {
  const folder = scratch({
    a: GOOD,
    'map.mjs': 'export default (image) => image.data[0];',
    'preload.cjs': "if (!require('worker_threads').isMainThread) throw Error('no')",
  });
  const program = `import { decodeFiles } from 'pnm-wasm/node';
    const values = [];
    for await (const { value } of decodeFiles(Array(3).fill(process.argv[1]), { map: process.argv[2] })) values.push(value);
    console.log(JSON.stringify(values));`;
  const parameters = [folder.at('a'), folder.at('map.mjs')];
  expect(runProgram(program, { parameters, flags: ['-r', folder.at('preload.cjs')] })).toEqual([4, 4, 4]);
});

test.runIf(HAS_LIMITS)('workers that get no descriptors fail a run that asks for them', () => {
  const parameters = [scratch().write('a', GOOD)];
  const exhaust = `import fs from 'node:fs'; process.stdout.fd; await first(); try { for (;;) fs.openSync('package.json') } catch {}`;
  expect(runProgram(FIRST_RESULT + exhaust + ON_THREADS, { parameters, prefix: limited('-n 64') })).toMatch(
    /^No worker thread can start.*EMFILE/,
  );
});
