// Holds the package against Netpbm's own programs, and reads from a real ffmpeg. Both must be on PATH.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { decode, decodeAll, encode, invert, rescale } from 'pnm-wasm';
import { describe, expect, test } from 'vitest';
import { bytes, text } from '../../support/bytes.js';
import { expectSamples, range } from '../../support/expect.js';
import { fileOf, isPlain, randomImage } from '../../support/images.js';
import { createRandom } from '../../support/random.js';
import { scalarConvert } from '../../support/scalar-convert.js';
import { ROOT } from '../../support/scratch.js';

function pipe(input, command, ...parameters) {
  return new Uint8Array(execFileSync(command, parameters.map(String), { input, stdio: 'pipe', maxBuffer: 2 ** 28 }));
}

/** The samples that Netpbm finds, by way of its own table printer. */
function samplesByNetpbm(file) {
  return text(pipe(file, 'pamtable')).match(/\d+/g).map(Number);
}

function seeded(fixed, count = 12) {
  return range(1, count).map((seed) => {
    const random = createRandom(seed + fixed.magic.charCodeAt(1) * 100);
    return randomImage(random, { width: random.between(1, 90), height: random.between(1, 9), ...fixed });
  });
}

describe.each(['P1', 'P2', 'P3', 'P4', 'P5', 'P6', 'P7'])('%s', (magic) => {
  const images = seeded({ magic });

  test('Netpbm reads what we write', () => {
    for (const image of images) {
      const file = encode(image, {
        format: magic === 'P7' ? 'pam' : undefined,
        plain: isPlain(magic),
        comments: ['a\nb'.repeat(2), 'x'.repeat(400)],
      });
      expect(samplesByNetpbm(file)).toEqual([...image.data]);
      const { width, height, channels, maxval } = image;
      expect(text(pipe(file, 'pamfile', '-machine'))).toContain(` ${width} ${height} ${channels} ${maxval} `);
    }
  });

  test('we read what Netpbm writes', () => {
    for (const image of images) {
      const written = pipe(fileOf(image), 'pamcut', '-left=0', ...(isPlain(magic) ? ['-plain'] : []));
      expect(decode(written, { mode: 'strict' })).toMatchObject({ header: { magic }, data: image.data });
    }
  });

  test('rescale and decoding equal pamdepth', () => {
    const random = createRandom(12);
    for (const image of images) {
      for (const [maxval, type] of [[255, 'uint8'], [65535, 'uint16'], [1], [random.between(2, 65534)]]) {
        const expected = samplesByNetpbm(pipe(fileOf(image), 'pamdepth', maxval));
        expect([...rescale(image, maxval).data]).toEqual(expected);
        if (type) expect([...decode(fileOf(image), { type }).data]).toEqual(expected);
      }
    }
  });
});

test.each(['P4', 'P5', 'P6'])('invert equals pnminvert on %s', (magic) => {
  for (const image of seeded({ magic })) {
    expect([...invert(image).data]).toEqual(samplesByNetpbm(pipe(fileOf(image), 'pnminvert')));
  }
});

test.each(['P5', 'P6'])('PFM goes both ways, as %s', (magic) => {
  for (const image of seeded({ magic, maxval: 255 })) {
    expect(samplesByNetpbm(pipe(encode(image, { format: 'pfm' }), 'pfmtopam'))).toEqual([...image.data]);
    for (const order of ['big', 'little']) {
      expectSamples(decode(pipe(fileOf(image), 'pamtopfm', `-endian=${order}`), { type: 'uint8' }).data, image.data);
    }
  }
});

test('a stream of images goes both ways', () => {
  const images = seeded({ magic: 'P6' }, 4);
  const rewritten = pipe(bytes(...images.map((image) => encode(image))), 'pamtopam');
  expect([...decodeAll(rewritten)].map(({ data }) => data)).toEqual(images.map(({ data }) => data));
});

describe.each([
  ['GRAYSCALE', 1],
  ['GRAYSCALE_ALPHA', 2],
  ['RGB', 3],
  ['RGB_ALPHA', 4],
])("pngtopam reads the command's PNG of %s", (tupleType, channels) => {
  test.each([1, 255, 4095, 65535])('at maxval %i', (maxval) => {
    const [image] = seeded({ magic: 'P7', tupleType, channels, maxval }, 1);
    const command = join(ROOT, 'dist/cli/bin.js');
    const png = pipe(fileOf(image), process.execPath, command, 'convert', '-', '-o', '-', '--to', 'png');
    const { data } = scalarConvert(image, { type: maxval > 255 ? 'uint16' : 'uint8' });
    expect(samplesByNetpbm(pipe(png, 'pngtopam', ...(channels % 2 ? [] : ['-alphapam'])))).toEqual([...data]);
  });
});

test("the ffmpeg example sees the pixels of ffmpeg's own raw output", () => {
  const source = ['-f', 'lavfi', '-i', 'testsrc=size=640x360:rate=25:duration=2'];
  const raw = pipe('', 'ffmpeg', ...source, '-f', 'rawvideo', '-pix_fmt', 'rgba', '-');
  const expected = range(1, 50).map((frame) => {
    const at = (frame * 360 - 72) * 640 * 4;
    return `frame ${frame}: 640x360, a pixel is ${raw.subarray(at, at + 4)}`;
  });
  expect(new Set(expected.map((line) => line.split(' ').at(-1))).size).toBeGreaterThan(10);
  const printed = text(pipe('', process.execPath, join(ROOT, 'examples/ffmpeg-frames.js')));
  expect(printed.trimEnd().split('\n')).toEqual(expected);
});
