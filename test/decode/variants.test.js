import { AsyncPnmReader, decode, decodeAll, decodeFrom, encode, PnmReader, PnmWriter, transform } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { bytes, sourceOf } from '../support/bytes.js';
import { decodeText, expectSamples, faultOf, marks, range } from '../support/expect.js';
import { fileOf, headerOf, MAGICS, randomImage, randomOptions, rasterOf } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { scalarConvert } from '../support/scalar-convert.js';

const random = createRandom(41);
const pam = (type, depth, maxval, raster) =>
  `P7\nWIDTH 1\nHEIGHT 1\nDEPTH ${depth}\nMAXVAL ${maxval}\nTUPLTYPE ${type}\nENDHDR\n${raster}`;

function upsideDown(image) {
  const length = image.width * image.channels;
  return {
    ...image,
    data: image.data.map(
      (_, index) => image.data[(image.height - 1 - Math.floor(index / length)) * length + (index % length)],
    ),
  };
}

test.each(MAGICS)('byteOrder and rowOrder say how a %s lies, in every call', async (magic) => {
  for (const [width, height] of [
    [1, 1],
    [13, 5],
    [700, 3],
    [9, 9000],
  ]) {
    const image = randomImage(random, {
      magic,
      width,
      height,
      scale: 1,
      ...(magic === 'P7' && { tupleType: 'RGB', channels: width === 13 ? 1500 : 4 }),
    });
    const raster = Buffer.from(rasterOf(upsideDown(image)));
    if (magic > 'P7') raster.swap32();
    else if (magic > 'P4' && image.maxval > 255) raster.swap16();
    const file = bytes(headerOf(image), raster);
    const options = {
      ...randomOptions(random),
      byteOrder: 'little',
      rowOrder: magic > 'P7' ? 'top-first' : 'bottom-first',
    };
    const { data } = scalarConvert(image, options);
    const source = () => sourceOf(file, () => random.between(1, 9000));
    const images = [
      decode(file, options),
      await decodeFrom(source(), options),
      await new AsyncPnmReader(source(), options).readImage(),
    ];
    for (const result of images) expectSamples(result.data, data);
    const crop = { left: 0, top: 0, width, height: 1 };
    expectSamples(
      transform(file, { ...options, crop }).data,
      transform(fileOf(image), { ...options, byteOrder: 'stored', rowOrder: 'stored', crop }).data,
    );
  }
});

test('a bad sample in rows that are turned over is reported in the order of the file', () => {
  expect(faultOf(() => decodeText('P5 1 3 100\nAzy', { rowOrder: 'bottom-first' }))).toMatchObject({ offset: 12 });
});

test('encode and the writers take rowOrder for PFM', () => {
  const image = { width: 1, height: 2, channels: 1, data: Float32Array.of(0, 1) };
  const chunks = [];
  new PnmWriter((chunk) => chunks.push(chunk), { rowOrder: 'top-first' }).writeImage(image);
  for (const file of [encode(image, { rowOrder: 'top-first' }), bytes(...chunks)])
    expect([...decode(file).data]).toEqual([1, 0]);
  expect(() => encode({ ...image, data: bytes('AB') }, { rowOrder: 'bottom-first' })).toThrow('rowOrder');
});

test('every half float, in either byte order', () => {
  const halves = Buffer.from(Uint16Array.from(range(0, 65535)).buffer);
  const { data, header } = decode(bytes('Ph 65536 1 -1\n', halves));
  const picks = [0, 1, 0x3ff, 0x400, 0x3c00, 0x7bff, 0x7c00, 0x7e00, 0x8000, 0xc000, 0xfc00].map((half) => data[half]);
  expect([header.magic, picks]).toEqual([
    'Ph',
    [0, 2 ** -24, 1023 * 2 ** -24, 2 ** -14, 1, 65504, Infinity, NaN, -0, -2, -Infinity],
  ]);
  expect(data.subarray(1, 0x7c01).every((value, index) => value > data[index])).toBe(true);
  expectSamples(decode(bytes('Ph 65536 1 1\n', halves.swap16())).data, data);
  expect([...decodeText('PH 1 1 1\n\x3c\0\x38\0\0\0', { type: 'uint8', color: 'rgba' }).data]).toEqual([
    255, 128, 0, 255,
  ]);
});

test('PH and PF4 follow other images, but a word that begins with Ph does not', () => {
  const file = bytes('P1 1 1 0 Ph 1 1 1\n\x3c\0PF4 1 1 1\n', new Uint8Array(16), 'Photo');
  for (const images of [
    [...decodeAll(file, { mode: 'recover' })],
    [
      ...new PnmReader(
        sourceOf(file, () => 1),
        { mode: 'recover' },
      ),
    ],
  ]) {
    expect(images.map(({ header, tupleType }) => header.magic + tupleType)).toEqual([
      'P1BLACKANDWHITE',
      'PhGRAYSCALE',
      'PF4RGB_ALPHA',
    ]);
    expect(marks(images[2])).toEqual(['TRAILING_DATA@46']);
  }
});

test('a tuple type that begins with a known one has that colour', () => {
  expect([...decodeText(pam('RGBG', 4, 255, 'ABCD'), { color: 'rgba' }).data]).toEqual([65, 66, 67, 255]);
  expect(decodeText(pam('RGB_ALPHA Depth', 5, 255, 'ABCDE'), { color: 'rgba' })).toMatchObject({
    data: bytes('ABCD'),
    warnings: [],
  });
});

test.each([
  [pam('BLACKANDWHITE', 1, 4095, '\x01A'), 'GRAYSCALE'],
  [pam('BLACKANDWHITE_ALPHA', 2, 255, 'AB'), 'GRAYSCALE_ALPHA'],
  [pam('RGB_ALPHA', 3, 255, 'ABC'), 'RGB'],
  [pam('RGB', 1, 255, 'A'), 'GRAYSCALE'],
  [pam('CMYK', 2, 255, 'AB'), ''],
  [pam(`A\0${'B'.repeat(300)}`, 2, 255, 'AB'), `A ${'B'.repeat(243)}`],
  [`PF4 1 1 1\n${'A'.repeat(16)}`, 'RGB_ALPHA'],
  ['PH 1 1 1\nABCDEF', 'RGB'],
])('whatever decodes can be written again (%#)', (input, tupleType) => {
  const { data, header } = decodeText(input);
  const chunks = [];
  const writer = new PnmWriter((chunk) => chunks.push(chunk));
  writer.writeHeader(header);
  writer.writeRows(data);
  for (const file of [encode(decodeText(input)), bytes(...chunks)])
    expect(decode(file, { mode: 'strict' })).toMatchObject({ data, tupleType });
});

test.each([
  ['P2 1 1 255.0 1 ', /'255\.0'.*repair/],
  ['P7\nAVERYLONGKEYWORDTHATGOESONANDON 1\n', /'AVERYLONGKEYWORDTHATGOESONANDON'/],
  ['P2 2 1 255\n1 1e+02 ', /'1e\+02'; repair/],
  ['Loading the scene\nP3', /begins with 'Loading the scene'/],
  ['Photo', /begins with 'Photo'/],
  ['B', /begins with 'B'/],
  ['P6 2 2 255\nABCDE', /2x2 pixels of P6 with maxval 255: 12 bytes wanted, 5 found, 7 missing; mode 'recover'/],
  ['P2 3 1 9\n1     2\n', /3 samples wanted, 2 found/],
  ['P5 1 1 255\nADone.\nBye', /^9 bytes are left over after 1x1 .* 'Done\.'.*header may be wrong.*repair.*recover/],
  ['P5 2 1 1023\n\xff\x03\xff\x09', /1023; mode 'recover'/],
  ['\xfd7zXZ\0', /xz/],
  ['PK\x03\x04', /zip/],
  ['BM6\0', /BMP/],
  ['II*\0', /TIFF/],
  ['MM\0*', /TIFF/],
  ['\0\x05\x16\x07', /AppleDouble/],
])('the message for %j matches %s', (input, pattern) => {
  expect(faultOf(() => decodeText(input, { mode: 'strict' })).message).toMatch(pattern);
});

test('decodeFrom gives the same warnings as decode, however its input is cut', async () => {
  const file = bytes('P2 3 1 9 1 Scanlines left: 2 3 ');
  const { warnings } = await decodeFrom(
    sourceOf(file, () => 1),
    { mode: 'recover' },
  );
  expect(warnings).toEqual(decode(file, { mode: 'recover' }).warnings);
  expect(warnings[0].message).toContain("'Scanlines'");
});
