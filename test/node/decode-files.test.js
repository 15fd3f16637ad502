import { pathToFileURL } from 'node:url';
import { PnmError } from 'pnm-wasm';
import { decodeFiles } from 'pnm-wasm/node';
import { describe, expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { range } from '../support/expect.js';
import { HAS_FIFOS, makeFifo, openPipe } from '../support/pipes.js';
import { runProgram } from '../support/programs.js';
import { scratch } from '../support/scratch.js';
import { sized } from '../support/sizes.js';
import { collect } from '../support/streams.js';

/** Files whose one sample is their number, and a module for `map`. */
function numbered(count, mapSource = '(image) => image.data[0]') {
  const folder = scratch();
  const paths = range(0, count - 1).map((number) => folder.write(`${number}.pgm`, `P2 1 1 999 ${number} `));
  return { folder, paths, map: pathToFileURL(folder.write('map.mjs', `export default ${mapSource}`)) };
}

function* repeating(path, counter = {}) {
  try {
    for (counter.taken = 0; ; counter.taken++) yield path;
  } finally {
    counter.isClosed = true;
  }
}

const blankFile = (size) => bytes(`P5 ${size} ${size} 255\n`, new Uint8Array(size * size));

describe.each([undefined, 0, 2])('with threads: %s', (threads) => {
  test('results come in input order, from any iterable', async () => {
    const { paths, map } = numbered(sized(100, 300));
    const results = await collect(decodeFiles(paths, { threads, color: 'rgb', copy: false }));
    expect(results.map(({ path, image }) => [path, image.data[2]])).toEqual(paths.map((path, index) => [path, index]));
    async function* urls() {
      yield* paths.map((path) => pathToFileURL(path));
    }
    const mapped = await collect(decodeFiles(urls(), { threads, map }));
    expect(mapped.map(({ value }) => value)).toEqual(range(0, paths.length - 1));
  });

  test('files of every size, and pipes', async () => {
    const folder = scratch();
    const paths = [1, 400, 4200].map((size) => folder.write(`${size}`, blankFile(size)));
    const pipe = await openPipe(folder);
    const results = collect(decodeFiles([...paths, pipe.path], { threads }));
    await new Promise((resolve) => setTimeout(resolve, 200));
    pipe.writer.end(blankFile(300));
    expect((await results).map(({ image }) => image.width)).toEqual([1, 400, 4200, 300]);
  });

  test('a bad file costs only its own result', async () => {
    const { folder, paths } = numbered(2);
    const bad = [folder.write('cut', 'P5 2 1 255\nA'), folder.at('missing'), folder.at(), 42];
    const results = await collect(decodeFiles([paths[0], ...bad, paths[1]], { threads }));
    const expected = [0, 'TRUNCATED', 'ENOENT', 'EISDIR', 'ERR_INVALID_ARG_TYPE', 1];
    expect(results.map(({ image, error }) => error?.code ?? image.data[0])).toEqual(expected);
    expect(results[1].error).toBeInstanceOf(PnmError);
    expect(results[1].error.offset).toBe(12);
  });

  test('so does a map that throws', async () => {
    const { paths, map } = numbered(
      3,
      `async ({ data }) => { if (data[0] === 1) throw Object.assign(new RangeError('odd'), { code: 'ODD' }); return data[0] }`,
    );
    const [first, { error }, last] = await collect(decodeFiles(paths, { threads, map }));
    expect([first.value, error.name, error.code, error.message, last.value]).toEqual([
      0,
      'RangeError',
      'ODD',
      'odd',
      2,
    ]);
  });

  test('a map module that is none fails the whole run', async () => {
    const { paths, map } = numbered(3, '42');
    await expect(collect(decodeFiles(paths, { threads, map }))).rejects.toThrow('default export');
  });

  test('a slow consumer holds back the reading, by bytes', async () => {
    const counter = {};
    const path = scratch().write('large', blankFile(2000));
    for await (const _ of decodeFiles(repeating(path, counter), { threads, type: 'float32' })) {
      await new Promise((resolve) => setTimeout(resolve, 300));
      break;
    }
    expect(counter.taken).toBeLessThan(10);
    expect(counter.isClosed).toBe(true);
  });

  test('the event loop turns, so a signal can stop endless work', async () => {
    const results = decodeFiles(repeating(numbered(1).paths[0]), { threads, signal: AbortSignal.timeout(50) });
    await expect(collect(results)).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  test("the paths' own error comes after the results before it", async () => {
    const { paths } = numbered(2);
    function* failing() {
      yield* paths;
      throw new Error('listing');
    }
    const seen = [];
    const drain = async () => {
      for await (const { path } of decodeFiles(failing(), { threads })) seen.push(path);
    };
    await expect(drain).rejects.toThrow('listing');
    expect(seen).toEqual(paths);
  });

  test('the process exits by itself after a break, an abort on a silent pipe, or a dropped iterator', () => {
    const { folder, paths } = numbered(1);
    const program = `import { decodeFiles } from 'pnm-wasm/node';
      const [path, pipe] = process.argv.slice(1), threads = ${threads}, many = Array(1e5).fill(path);
      for await (const _ of decodeFiles(many, { threads })) break;
      await decodeFiles(many, { threads }).next();
      const controller = new AbortController();
      if (pipe) setTimeout(() => controller.abort('stop'), 300);
      else controller.abort('stop');
      await decodeFiles([pipe], { threads, signal: controller.signal }).next().catch((reason) => console.log(JSON.stringify(reason)));`;
    const pipes = HAS_FIFOS ? [makeFifo(folder.at('pipe'))] : [];
    expect(runProgram(program, { parameters: [paths[0], ...pipes] })).toBe('stop');
  });
});

test.each([
  ['exits', 'process.exit(3)'],
  ['crashes', 'new Promise(() => setTimeout(() => { throw new Error("crash") }))'],
  ['gives what cannot be sent', '() => {}'],
])('a worker that %s costs one file', async (_, action) => {
  const { paths, map } = numbered(150, `({ data }) => data[0] % 60 === 59 ? ${action} : data[0]`);
  const results = await collect(decodeFiles(paths, { threads: 2, map }));
  const expected = range(0, 149).map((number) => (number % 60 === 59 ? 'error' : number));
  expect(results.map(({ value, error }) => (error instanceof Error ? 'error' : value))).toEqual(expected);
});

test('threads: 2 uses two workers', async () => {
  const source = `async () => (await new Promise((resolve) => setTimeout(resolve, 30)), (await import('node:worker_threads')).threadId)`;
  const { paths, map } = numbered(40, source);
  const ids = new Set((await collect(decodeFiles(paths, { threads: 2, map }))).map(({ value }) => value));
  expect([ids.size, ids.has(0)]).toEqual([2, false]);
});

test.each([
  ['one.ppm', {}, 'paths'],
  [[], { threads: -1 }, 'threads'],
  [[], { map: () => {} }, 'URL of a module'],
  [[], { into: new Uint8Array(1) }, 'into'],
  [[], { signal: true }, 'signal'],
])("a caller's mistake is thrown at once (%#)", (paths, options, words) => {
  expect(() => decodeFiles(paths, options)).toThrow(words);
});
