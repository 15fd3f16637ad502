// Crops of files that are far wider, of which only the columns are read.
import { readFileSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { decode, transform } from 'pnm-wasm';
import { decodeFile, decodeFileSync, decodeFiles } from 'pnm-wasm/node';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { bytes } from '../support/bytes.js';
import { run } from '../support/command.js';
import { runProgram } from '../support/programs.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { collect } from '../support/streams.js';

const random = createRandom(42);
const HEIGHT = 45;
/** Its length is a prime, so that no two rows are alike. Every byte is small, and so a valid sample of any kind. */
const NOISE = Buffer.alloc(9973).map(() => random.between(0, 63));
const fileOf = (header, rowBytes) => bytes(header, Buffer.alloc(rowBytes * HEIGHT, NOISE));
const FILES = {
  bytes: () => fileOf(`P5 20000 ${HEIGHT} 255\n`, 20000),
  'colour in 16 bits': () => fileOf(`P6 4000 ${HEIGHT} 65535\n`, 24000),
  bits: () => fileOf(`P4 160003 ${HEIGHT}\n`, 20001),
  'floats, bottom first': () => fileOf(`Pf 5000 ${HEIGHT} -1\n`, 20000),
  'rows so wide that even reads which do not block pay': () => fileOf(`P5 400000 ${HEIGHT} 255\n`, 400000),
};
const CALLS = {
  decodeFileSync: async (path, options) => decodeFileSync(path, options),
  decodeFile,
  async decodeFiles(path, { crop, ...options }) {
    const [{ image, error }] = await collect(decodeFiles([{ path, crop }], options));
    if (error) throw error;
    return image;
  },
};

const outcomeOf = (call) => (async () => call())().catch(({ code, offset, message }) => ({ code, offset, message }));

/** How slow reads seem decides whether columns are read, so the tests set the clock. */
function setStorage(isSlow) {
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += isSlow() ? 1 : 0));
}
afterEach(() => vi.restoreAllMocks());

describe.each(Object.keys(FILES))('%s', (kind) => {
  test.each([
    ['quick', 0],
    ['slow now and then', 0.2],
  ])('tiles are what transform gives, where storage is %s', async (_, odds) => {
    const file = FILES[kind]();
    const path = scratch().write('a', file);
    setStorage(() => random.chance(odds));
    for (const more of [
      {},
      { range: 'auto' },
      { resize: { width: 9 }, mirror: true },
      { type: 'float32', planar: true },
    ]) {
      const top = random.between(0, 9);
      const crop = {
        left: random.between(0, 3000),
        top,
        width: random.between(1, 500),
        height: random.pick([30, HEIGHT - top]),
      };
      const expected = transform(file, { crop, ...more });
      for (const call of Object.values(CALLS)) {
        const image = await call(path, { crop, ...more });
        expect({ ...image, data: image.data.join() }).toEqual({ ...expected, data: expected.data.join() });
      }
    }
  });
});

describe.each(Object.keys(CALLS))('%s', (name) => {
  const crop = { left: 5000, top: 3, width: 4, height: 40 };
  const whole = fileOf(`P5 10000 ${HEIGHT} 20000\n`, 20000);
  const withExcess = whole.slice().fill(200, whole.length - 10 * 20000 + 10002, whole.length - 10 * 20000 + 10003);

  test.each([
    ['is cut in the tile', whole.subarray(0, 410005)],
    ['is cut below it', whole.subarray(0, -5)],
    ['has a sample above maxval in it', withExcess],
    ['has text after it', bytes(whole, 'the end')],
  ])('a file that %s gives what transform gives', async (_, file) => {
    const folder = scratch({ a: file, packed: gzipSync(file, { level: 1 }) });
    setStorage(() => false);
    for (const mode of ['default', 'recover']) {
      const expected = await outcomeOf(() => transform(file, { crop, mode }));
      expect(await outcomeOf(() => CALLS[name](folder.at('a'), { crop, mode }))).toMatchObject({
        ...expected,
        ...(expected.code && { message: expect.stringContaining(expected.message.slice(0, 30)) }),
      });
      expect((await outcomeOf(() => CALLS[name](folder.at('packed'), { crop, mode }))).data).toEqual(expected.data);
    }
  });
});

test('a file that shrinks while its tile is read is cut short', () => {
  const path = scratch().write('a', FILES.bytes());
  let looks = 0;
  setStorage(() => ++looks === 10 && truncateSync(path, 500000));
  expect(() => decodeFileSync(path, { crop: { left: 9, top: 1, width: 9, height: 40 } })).toThrow(
    expect.objectContaining({ code: 'TRUNCATED' }),
  );
});

test("the command's --crop gives the same tile", async () => {
  const file = FILES.bytes();
  const folder = scratch({ a: file });
  expect((await run(folder, 'convert @a -o @b.pgm --crop 70,5,33,38')).status).toBe(0);
  const crop = { left: 70, top: 5, width: 33, height: 38 };
  expect(decode(readFileSync(folder.at('b.pgm'))).data).toEqual(transform(file, { crop }).data);
});

// Only Linux's /proc says how much a process has read.
test.skipIf(process.platform !== 'linux').each([
  ['quick storage is asked only for the columns', 0, [0, 0, 0]],
  ['slow storage is asked for whole rows', 1, [7, 7, 7]],
])('%s', (_, milliseconds, expected) => {
  const folder = scratch({ a: 'P5 30000 3000 255\n' });
  truncateSync(folder.at('a'), 18 + 9e7);
  const program = `import { decodeFileSync, decodeFiles } from 'pnm-wasm/node'; import fs from 'node:fs';
    let now = 0;
    performance.now = () => (now += ${milliseconds});
    const [, path, output] = process.argv, crop = { left: 9000, top: 2000, width: 256, height: 256 };
    const read = () => +/rchar: (\\d+)/.exec(fs.readFileSync('/proc/self/io'))[1];
    process.argv = ['node', 'pnm-wasm', 'convert', path, '-o', output, '--crop', '9000,2000,256,256', '--threads', '0'];
    // The command's own code must not count as read.
    const require = (await import('node:module')).createRequire(process.cwd() + '/');
    for (const name of fs.readdirSync('dist/cjs')) if (name.startsWith('shared-')) require('./dist/cjs/' + name);
    const results = [];
    for (const call of [() => decodeFileSync(path, { crop }), () => decodeFiles([{ path, crop }]).next(), () => import('./dist/cli/bin.js')]) {
      const before = read();
      await call();
      results.push(Math.floor((read() - before) / 2 ** 20));
    }
    console.log(JSON.stringify(results));`;
  expect(runProgram(program, { parameters: [folder.at('a'), folder.at('b.pgm')] })).toEqual(expected);
});
