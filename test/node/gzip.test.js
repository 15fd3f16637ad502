import { writeFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { transform } from 'pnm-wasm';
import { decodeFile, decodeFileSync, decodeFiles } from 'pnm-wasm/node';
import { describe, expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { expectSamples } from '../support/expect.js';
import { fileOf, randomImage } from '../support/images.js';
import { makePipe } from '../support/programs.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const large = (magic) => fileOf(randomImage(createRandom(42), { magic, maxval: 4095, width: 400, height: 300 }));
const inBatch = (threads) => async (path, options) => {
  for await (const { image, error } of decodeFiles([path], { ...options, threads })) {
    if (error) throw error;
    return image;
  }
};

describe.each(Object.entries({ decodeFile, decodeFileSync, decodeFiles: inBatch(0), threads: inBatch(1) }))(
  '%s',
  (_, call) => {
    const open = async (packed, options) => call(scratch().write('a.gz', packed), options);

    test('reads gzip, in one member or several', async () => {
      for (const file of [bytes('P2 1 1 9 4 junk'), large('P3'), large('P6'), large('Pf')]) {
        for (const options of [undefined, { range: 'auto', resize: { width: 9 } }]) {
          const { data, ...facts } = await open(
            bytes(gzipSync(file.subarray(0, 5)), gzipSync(file.subarray(5))),
            options,
          );
          expectSamples(data, transform(file, options).data);
          expect(facts).toEqual({ ...transform(file, options), data: undefined });
        }
      }
    });

    test('damage is an error, or in recover mode a warning', async () => {
      const packed = gzipSync(large('P6'));
      for (const spoiled of [packed.subarray(0, 50000), packed.with(-5, packed.at(-5) ^ 1)]) {
        await expect(open(spoiled)).rejects.toMatchObject({
          code: 'TRUNCATED',
          message: expect.stringContaining('gzip'),
        });
        expect((await open(spoiled, { mode: 'recover' })).warnings[0].message).toContain('gzip');
      }
      await expect(open(packed.subarray(0, 9))).rejects.toMatchObject({ code: 'TRUNCATED' });
    });
  },
);

test('gzip on a pipe, which may stall', async () => {
  const pipe = makePipe(scratch().at('pipe'));
  const [{ width }] = await Promise.all([decodeFile(pipe), writeFile(pipe, gzipSync(large('P6')))]);
  expect(width).toBe(400);
  async function* stalling() {
    yield gzipSync(large('P6')).subarray(0, 999);
    await new Promise((resolve) => setTimeout(resolve, 300));
  }
  const writing = writeFile(pipe, stalling());
  await expect(decodeFile(pipe, { signal: AbortSignal.timeout(100) })).rejects.toMatchObject({ name: 'TimeoutError' });
  await writing;
});
