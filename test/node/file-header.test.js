import { gzipSync } from 'node:zlib';
import { decodeHeader } from 'pnm-wasm';
import { decodeFile, decodeFileHeader, decodeFileHeaderSync } from 'pnm-wasm/node';
import { describe, expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { fileOf, randomImage } from '../support/images.js';
import { openPipe } from '../support/pipes.js';
import { runProgram } from '../support/programs.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const random = createRandom(1);

describe.each([
  ['decodeFileHeader', decodeFileHeader],
  ['decodeFileHeaderSync', async (...parameters) => decodeFileHeaderSync(...parameters)],
])('%s', (_, call) => {
  test('gives what decodeHeader gives, with or without gzip', async () => {
    const folder = scratch();
    const files = [
      ...Array.from({ length: 40 }, () => fileOf(randomImage(random))),
      bytes('P6 9 9 255\n'),
      bytes(`P5\n#${'long '.repeat(9000)}\n1 1 255\nA`),
      bytes('P5\r\n2 1\r\n255\r\nAB'),
      bytes('P5\r\n2 1\r\n255\r\nA'),
      Buffer.from('\ufeffP2 1 1 9 4 ', 'utf16le'),
    ];
    for (const file of files) {
      for (const stored of [file, gzipSync(file)])
        expect(await call(folder.write('a', stored))).toEqual(decodeHeader(file));
    }
  });

  test('an error has the path, and the options count', async () => {
    const folder = scratch({ cut: 'P5 9', odd: 'p2 1 1 9 4 ' });
    const [cut, odd, missing] = ['cut', 'odd', 'missing'].map(folder.at);
    await expect(call(cut)).rejects.toMatchObject({ code: 'TRUNCATED', path: cut });
    await expect(call(missing)).rejects.toMatchObject({ code: 'ENOENT', path: missing });
    await expect(call(odd, { mode: 'strict' })).rejects.toMatchObject({ code: 'NONSTANDARD', path: odd });
    await expect(call(odd, { maxHeaderBytes: 3 })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });
});

test('a pipe is not waited for beyond its header, and a signal ends a stall before that', async () => {
  const live = await openPipe(scratch());
  const header = decodeFileHeader(live.path);
  live.writer.write('P5 640 480 255\n');
  expect((await header).width).toBe(640);
  const stalled = await openPipe(scratch());
  const waiting = decodeFileHeader(stalled.path, { signal: AbortSignal.timeout(100) });
  stalled.writer.write('P5 64');
  await expect(waiting).rejects.toMatchObject({ name: 'TimeoutError', code: 23 });
});

test.skipIf(process.platform !== 'linux')('only the start of a file is read', () => {
  const file = fileOf(randomImage(random, { magic: 'P6', width: 100, height: 100 }));
  const folder = scratch({ plain: file, packed: gzipSync(file) });
  const program = `import { decodeFileHeader, decodeFileHeaderSync } from 'pnm-wasm/node'; import fs from 'node:fs';
    const read = () => +/rchar: (\\d+)/.exec(fs.readFileSync('/proc/self/io'))[1];
    const counts = [];
    for (const call of [decodeFileHeader, decodeFileHeaderSync]) for (const path of process.argv.slice(1)) {
      const before = read();
      await call(path);
      counts.push(read() - before);
    }
    console.log(Math.max(...counts));`;
  expect(runProgram(program, { parameters: ['plain', 'packed'].map(folder.at) })).toBeLessThan(2048);
});

test("a file's contents in place of its path get a short error", async () => {
  const file = Buffer.from(bytes('P5 100 100 255\n', new Uint8Array(10000).fill(65)));
  await expect(decodeFile(file)).rejects.toThrow(/^These 10015 bytes are no file name.{0,150}$/);
  expect(() => decodeFileHeaderSync(bytes('P1\n1 1 0'))).toThrow(TypeError);
  expect(decodeFileHeaderSync(Buffer.from(scratch().write('line\u00e9', file))).width).toBe(100);
});
