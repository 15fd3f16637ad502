import { constants, crc32, gunzipSync, gzipSync } from 'node:zlib';
import { transform } from 'pnm-wasm';
import { decodeFile, decodeFileSync, decodeFiles } from 'pnm-wasm/node';
import { describe, expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { expectSamples } from '../support/expect.js';
import { fileOf, randomImage } from '../support/images.js';
import { openPipe } from '../support/pipes.js';
import { runProgram } from '../support/programs.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { sized } from '../support/sizes.js';

const large = (magic) => fileOf(randomImage(createRandom(42), { magic, maxval: 4095, width: 400, height: 300 }));
const SMALL = bytes('P5 2 1 255\nAB');
const [PLAIN, RAW, FLOATS] = ['P3', 'P6', 'Pf'].map(large);
const PACKED = bytes(gzipSync(RAW));
const ZEROS = bytes('P5 5000 5000 255\n', new Uint8Array(25e6));
const CUT_MEMBER = gzipSync(ZEROS).subarray(0, -99);
const LONG_MEMBER = gzipSync(bytes(SMALL, ZEROS));
const IN_TWO_MEMBERS = [bytes('P2 1 1 9 4 junk'), PLAIN, RAW, FLOATS].map((file) => ({
  file,
  packed: bytes(gzipSync(file.subarray(0, 5)), gzipSync(file.subarray(5))),
}));
const wrongCrc = (packed) => packed.with(-5, packed.at(-5) ^ 1);
const inBatch = (threads) => async (path, options) => {
  for await (const { image, error } of decodeFiles([path], { ...options, threads })) {
    if (error) throw error;
    return image;
  }
};

const ON_THIS_THREAD = { decodeFile, decodeFileSync, decodeFiles: inBatch(0) };

describe.each(Object.entries(sized(ON_THIS_THREAD, { ...ON_THIS_THREAD, threads: inBatch(1) })))('%s', (_, call) => {
  const open = async (packed, options) => call(scratch().write('a.gz', packed), options);

  test('reads gzip, in one member or several', async () => {
    for (const { file, packed } of IN_TWO_MEMBERS) {
      for (const options of [undefined, { range: 'auto', resize: { width: 9 } }]) {
        const { data, ...facts } = await open(packed, options);
        expectSamples(data, transform(file, options).data);
        expect(facts).toEqual({ ...transform(file, options), data: undefined });
      }
    }
  });

  test('damage is an error, or in recover mode a warning', async () => {
    for (const spoiled of [PACKED.subarray(0, 50000), wrongCrc(PACKED)]) {
      await expect(open(spoiled)).rejects.toMatchObject({
        code: 'TRUNCATED',
        message: expect.stringContaining('gzip'),
      });
      expect((await open(spoiled, { mode: 'recover' })).warnings[0].message).toContain('gzip');
    }
    await expect(open(PACKED.subarray(0, 9))).rejects.toMatchObject({ code: 'TRUNCATED' });
  });

  test('the CRC is checked where another image follows, with a crop too', async () => {
    const frame = fileOf(randomImage(createRandom(7), { magic: 'P5', maxval: 255, width: 400, height: 300 }));
    const packed = gzipSync(bytes(frame, frame), { level: 0 });
    const flipped = packed.with(999, packed[999] ^ 4);
    for (const crop of [undefined, { left: 0, top: 0, width: 400, height: 9 }]) {
      expect((await open(packed, { crop })).warnings).toMatchObject([{ code: 'MORE_IMAGES' }]);
      await expect(open(flipped, { crop })).rejects.toThrow('does not match its CRC');
      const { warnings } = await open(flipped, { crop, mode: 'recover' });
      expect(warnings.map(({ code }) => code)).toEqual(['MORE_IMAGES', 'TRUNCATED']);
    }
  });

  test("only the image's own member is checked, and only within maxBytes", async () => {
    expect((await open(bytes(gzipSync(SMALL), CUT_MEMBER))).warnings).toMatchObject([{ code: 'MORE_IMAGES' }]);
    expect((await open(LONG_MEMBER)).warnings).toMatchObject([{ code: 'MORE_IMAGES' }]);
    await expect(open(LONG_MEMBER, { maxBytes: 1e6 })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    const apart = bytes(gzipSync(SMALL), LONG_MEMBER);
    expect((await open(apart, { maxBytes: 1e6 })).warnings).toMatchObject([{ code: 'MORE_IMAGES' }]);
  });

  test('junk that hides a member is an error, but zeros hide none', async () => {
    const [first, second] = [gzipSync(SMALL.subarray(0, 12)), gzipSync(SMALL.subarray(12))];
    await expect(open(bytes(first, 'log\n', second))).rejects.toMatchObject({ code: 'TRAILING_DATA' });
    for (const length of [1, 0x4000 - first.length - 1, 70000]) {
      expect(await open(bytes(first, new Uint8Array(length), second))).toMatchObject({
        data: Uint8Array.of(65, 66),
        warnings: [],
      });
    }
  });

  test('what follows the gzip data is a warning, unless it is zeros', async () => {
    for (const [file, packed] of [
      [SMALL, gzipSync(SMALL)],
      [RAW, PACKED],
    ]) {
      const withTail = (tail, options) => open(bytes(packed, tail), options);
      for (const tail of ['\r\n', '\n', '\x1f', '\0\0junk']) {
        const { data, warnings } = await withTail(tail);
        expectSamples(data, transform(file).data);
        expect(warnings).toMatchObject([{ code: 'TRAILING_DATA', message: expect.stringContaining('gzip') }]);
      }
      expect((await withTail('\0'.repeat(999))).warnings).toEqual([]);
      await expect(withTail('\r\n', { mode: 'strict' })).rejects.toMatchObject({ code: 'TRAILING_DATA' });
    }
  });

  test('recover mode keeps all that comes before the damage', async () => {
    for (const packed of [wrongCrc(gzipSync(SMALL)), gzipSync(SMALL).subarray(0, -3)]) {
      const { data, warnings } = await open(packed, { mode: 'recover' });
      expect([[...data], warnings]).toMatchObject([[65, 66], [{ code: 'TRUNCATED' }]]);
    }
    const cut = PACKED.subarray(0, 400000);
    const kept = gunzipSync(cut, { finishFlush: constants.Z_SYNC_FLUSH });
    expectSamples((await open(cut, { mode: 'recover' })).data, transform(kept, { mode: 'recover' }).data);
  });

  test('a header may have a name, a comment, an extra field and a checksum', async () => {
    const packed = gzipSync(SMALL);
    const header = bytes(packed.subarray(0, 10).with(3, 0x1e), '\x02\0xy', 'a.pgm\0', 'words\0');
    const checksum = Uint8Array.of(crc32(header), crc32(header) >> 8);
    const file = bytes(header, checksum, packed.subarray(10));
    expect(gunzipSync(file)).toEqual(Buffer.from(SMALL));
    expect(await open(file)).toMatchObject({ data: Uint8Array.of(65, 66), warnings: [] });
    await expect(open(packed.with(2, 7))).rejects.toThrow('unknown compression method');
    await expect(open(packed.with(10, 7))).rejects.toThrow('is damaged (invalid block type)');
  });

  test('an image that may not be held is inflated again', async () => {
    const inTextMode = bytes(Buffer.from(RAW).toString('latin1').replaceAll('\n', '\r\n'));
    for (const input of sized([inTextMode], [RAW, PLAIN, FLOATS, inTextMode])) {
      const packed = gzipSync(input);
      for (const range of ['auto', 'robust']) {
        const options = { range, resize: { width: 9 }, maxBytes: 450000 };
        expectSamples((await open(packed, options)).data, transform(input, options).data);
      }
    }
  });
});

test('gzip on a pipe, which may stall', async () => {
  const [whole, stalling] = await Promise.all([openPipe(scratch()), openPipe(scratch())]);
  whole.writer.end(PACKED);
  expect((await decodeFile(whole.path)).width).toBe(400);
  stalling.writer.write(PACKED.subarray(0, 999));
  setTimeout(() => stalling.writer.end(), 1000);
  const signal = AbortSignal.timeout(300);
  await expect(decodeFile(stalling.path, { signal })).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('on a pipe, an image waits for its CRC, and no longer', async () => {
  const [live, damaged] = await Promise.all([openPipe(scratch()), openPipe(scratch())]);
  live.writer.write(gzipSync(bytes(SMALL, SMALL)));
  expect((await decodeFile(live.path)).warnings).toMatchObject([{ code: 'MORE_IMAGES' }]);
  const packed = wrongCrc(gzipSync(bytes(SMALL, SMALL)));
  damaged.writer.write(packed.subarray(0, -8));
  setTimeout(() => damaged.writer.end(packed.subarray(-8)), 100);
  await expect(decodeFile(damaged.path)).rejects.toThrow('does not match its CRC');
});

test('a blocking loop over gzip files keeps no memory', () => {
  const program = `import { decodeFileSync } from 'pnm-wasm/node';
    const heapAfter = (calls) => {
      for (let call = 0; call < calls; call++) decodeFileSync(process.argv[1]);
      gc();
      return process.memoryUsage().heapUsed;
    };
    const before = heapAfter(1000);
    console.log(heapAfter(20000) - before);`;
  const parameters = [scratch().write('a.gz', gzipSync(SMALL))];
  expect(runProgram(program, { parameters, flags: ['--expose-gc'] })).toBeLessThan(2e6);
});

test.each([8, 4])('a trailer is held against the data, in the word %i bytes before its end', (place) => {
  const packed = gzipSync('P2 1 1 9 4 ');
  packed[packed.length - place] ^= 1;
  expect(() => decodeFileSync(scratch().write('a', packed))).toThrow('does not match its CRC or its length');
});
