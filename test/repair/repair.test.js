import { decode, decodeAll, repair } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { bytes, text, utf16 } from '../support/bytes.js';
import { expectSamples, range } from '../support/expect.js';
import { fileOf, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { sized } from '../support/sizes.js';
import { DAMAGES, draftOf, fileOfDraft, goTogether } from './damages.js';

const kindsOf = ({ findings }) => findings.map(({ kind, fixed }) => `${kind}${fixed ? '' : ', not fixed'}`).sort();

/** Gives the number of images to which all of the damages applied. */
function expectUndone(damages, runs) {
  let count = 0;
  for (let seed = 0; seed < runs; seed++) {
    const random = createRandom(seed);
    const draft = draftOf(random);
    if (!damages.every(({ applies }) => applies(draft))) continue;
    for (const { apply } of damages) apply(draft, random);
    const file = fileOfDraft(draft);
    const repaired = repair(file);
    const label = `seed ${seed}: ${JSON.stringify(text(file).slice(0, 150))}`;
    expect(kindsOf(repaired), label).toEqual(damages.map(({ kind }) => kind).sort());
    const image = decode(repaired.bytes, { mode: 'strict' });
    const { width, height, channels, maxval, data } = draft.image;
    expect(image, label).toMatchObject({ width, height, channels, maxval });
    expectSamples(image.data, data, label);
    count++;
  }
  return count;
}

test.each(DAMAGES)('$kind ($part) is undone, alone and beside each other damage', (damage) => {
  expect(expectUndone([damage], sized(150, 400))).toBeGreaterThan(sized(2, 9));
  for (const other of DAMAGES.slice(DAMAGES.indexOf(damage)))
    if (goTogether(damage, other)) expectUndone([damage, other], sized(6, 150));
});

test('a sound file comes back as it is', () => {
  for (let seed = 0; seed < sized(400, 3000); seed++) {
    const random = createRandom(seed);
    const files = range(0, random.pick([0, 0, 2])).map(() =>
      bytes(fileOf(randomImage(random)), random.pick(['', '\n', '\r\n'])),
    );
    const file = bytes(...files);
    expect(repair(file, { maxBytes: 0 }), `seed ${seed}`).toEqual({ bytes: file, findings: [] });
  }
});

test.each([
  ['P5 2 2 255\nABC', ['TRUNCATED'], 'P5\n2 2\n255\nABC\0'],
  ['P5 2 1 65535\nABC', ['TRUNCATED'], 'P5\n2 1\n65535\nAB\0\0'],
  ['P2 2 2 9 1 2 3', ['TRUNCATED'], 'P2\n2 2\n9\n1 2\n3 0\n'],
  ['P2 2 2 9 1 2 3\nKilled\n', ['TEXT_IN_RASTER', 'TRUNCATED'], 'P2\n2 2\n9\n1 2\n3 0\n'],
  ['P5 #hi\n3 1 100\nABz', ['OUT_OF_RANGE'], 'P5\n# hi\n3 1\n100\nABd'],
  ['P5 2 1 255\nABDone.', ['TRAILING_DATA'], 'P5\n2 1\n255\nAB'],
  ['\np2 2 1 9 1,2', ['NONSTANDARD'], 'P2\n2 1\n9\n1 2\n'],
  ['P2 2 1 255 33%200\n...7\n', ['TEXT_IN_RASTER'], 'P2\n2 1\n255\n200 7\n'],
  ['P2 2 1 255 1 at: 5 2 at: 6 ', ['TEXT_IN_RASTER'], 'P2\n2 1\n255\n1 2\n'],
  ['P4 8 1\n255\nA', ['WRONG_MAGIC'], 'P4\n8 1\nA'],
  ['P1 2 1\n255\n7 200\n', ['WRONG_MAGIC'], 'P2\n2 1\n255\n7 200\n'],
  ['P3 1 1 255 0.2 0.4 0.9 ', ['DECIMAL_NUMBERS'], 'P3\n1 1\n255\n51 102 230\n'],
  ['P2 3 1 255 104,0 7,5 0,0 ', ['DECIMAL_NUMBERS'], 'P2\n3 1\n255\n104 8 0\n'],
  ['P2 3 1 255 -128 -1 127 ', ['OUT_OF_RANGE'], 'P2\n3 1\n255\n128 255 127\n'],
  ['P2 2 2 255\n.104 7\n.9 200\n', ['TEXT_IN_RASTER'], 'P2\n2 2\n255\n104 7\n9 200\n'],
  ['P2\n2 2\n0 7\n9 300\n', ['WRONG_MAXVAL'], 'P2\n2 2\n65535\n0 7\n9 300\n'],
  ['P2\n2 1\n17\n200\n', ['WRONG_MAXVAL'], 'P2\n2 1\n255\n17 200\n'],
  ['P6 1 1 255\n# note\nABC', ['TEXT_IN_RASTER'], 'P6\n1 1\n255\nABC'],
  ['P5 2 2 255\n\0A\0B\0C\0D', ['WRONG_SAMPLE_SIZE'], 'P5\n2 2\n255\nABCD'],
  ['P5 2 2 255\nA\0\0\0B\0\0\0C\0\0\0D\0\0\0', ['WRONG_SAMPLE_SIZE'], 'P5\n2 2\n255\nABCD'],
  ['P4 4 1\n\x01\0\0\x01', ['WRONG_SAMPLE_SIZE'], 'P4\n4 1\n\x90'],
  [
    'P5 2 3 255\n\x80\x81\x82\x83\x84\x85\x86\x87\x88',
    ['WRONG_WIDTH'],
    'P5\n3 3\n255\n\x80\x81\x82\x83\x84\x85\x86\x87\x88',
  ],
  ['P2 1 1 9 4 P2 1 1 9 5.0 P5 1 1 255\nA', ['DECIMAL_NUMBERS'], 'P2 1 1 9 4 P2\n1 1\n9\n5\nP5 1 1 255\nA'],
])('%j is %j', (input, kinds, output) => {
  const repaired = repair(bytes(input));
  expect([kindsOf(repaired), text(repaired.bytes)]).toEqual([kinds, output]);
});

test.each([
  ['', 'TRUNCATED'],
  ['P5 -1 1 255\nA', 'BAD_HEADER'],
  ['\x89PNG\r\n\x1a\n\0P5 1 1 255\nA', 'BAD_MAGIC'],
  ['P5 5 2 255\nABCDEFGHIJ\x80\x01', 'TRAILING_DATA'],
  ['P2 3 1 9 1 2 3 4 ', 'TRAILING_DATA'],
  ['P5 4 1 255\r\nAB', 'CRLF'],
  ['P2 4 1 255 900 800 700 1 ', 'OUT_OF_RANGE'],
  ['P2 4 1 255 nan nan nan 1 ', 'NOT_A_NUMBER'],
  ['P2 4 1 255 0.2 0.4 0.9 1.5 ', 'DECIMAL_NUMBERS'],
  [text(utf16('P5 1 1 255\nA')), 'TEXT_ENCODING'],
  [
    `P5 4 4 65535\n${range(0, 15)
      .map((step) => `${String.fromCharCode(150 + step * 6)}\x03`)
      .join('')}`,
    'BYTE_ORDER',
  ],
])('%j is %s, which no guess can fix', (input, kind) => {
  const repaired = repair(bytes(input));
  expect([kindsOf(repaired), text(repaired.bytes)]).toEqual([[`${kind}, not fixed`], input]);
});

/** Rows of a smooth picture that is darker on its left. */
function rowsOfRamp(width, height) {
  const sampleAt = (row, column) => Math.round(100 + column * 2 + 20 * Math.sin(row / 5 + column / 9));
  return range(0, height - 1).map((row) => range(0, width - 1).map((column) => sampleAt(row, column)));
}

test('a render with progress lines that was interrupted inside a row keeps its whole rows', () => {
  const rows = rowsOfRamp(40, 60);
  const lines = rows.map((row, index) => `\rScanlines remaining: ${90 - index} ${row.join('\n')}\n`).join('');
  const repaired = repair(bytes(`P2 40 90 255\n${lines.slice(0, -40)}`));
  expect(kindsOf(repaired)).toEqual(['TEXT_IN_RASTER', 'TRUNCATED']);
  expect([...decode(repaired.bytes).data]).toEqual([...rows.flat().slice(0, -10), ...Array(1210).fill(0)]);
});

test('there may be any number of progress lines', () => {
  const count = sized(14000, 140000);
  const lines = range(1, count).map((row) => `row ${row} of ${count}\n${row % 200}\n`);
  const { data } = decode(repair(bytes(`P2 1 ${count} 255\n${lines.join('')}`)).bytes);
  expectSamples(
    data,
    Uint8Array.from(range(1, count), (row) => row % 200),
  );
});

test('where samples are lost in the middle, the finding gives the row', () => {
  const samples = rowsOfRamp(40, 60)
    .flat()
    .toSpliced(40 * 25 + 7, 13);
  const file = bytes('P5 40 60 255\n', samples);
  const message = expect.stringMatching(/13 bytes short of 40x60.*breaks at about row 2[45]/);
  expect(repair(file)).toMatchObject({
    bytes: file,
    findings: [{ kind: 'TRUNCATED', fixed: false, message, offset: 2400 }],
  });
});

test('where no reading gives a picture, the finding says which were tried', () => {
  const [finding] = repair(bytes('P5 47 70 255\n', rowsOfRamp(40, 60).flat())).findings;
  expect(finding).toMatchObject({ fixed: false, message: expect.stringMatching(/890 bytes short.*tried: 47x70/) });
});

test('all that a repair holds counts toward maxBytes', () => {
  const isOverLimit = (file, maxBytes) => kindsOf(repair(file, { maxBytes })).includes('LIMIT_EXCEEDED, not fixed');
  // A million samples, their two million bytes of text, and the file that is put together of those.
  const cut = bytes('P2 1000 1000 255\n1 ');
  expect([isOverLimit(cut, 3.9e6), isOverLimit(cut, 4.1e6)]).toEqual([true, false]);
  expect(isOverLimit(utf16(`P2 1 1 9 1${' '.repeat(9999)}`), 20000)).toBe(true);
});

test('eight bits that were shifted up are not taken for swapped', () => {
  const data = new Uint16Array(400).map((_, index) => (index % 200) << 8);
  expect(repair(fileOf({ magic: 'P5', width: 20, height: 20, channels: 1, maxval: 65535, data })).findings).toEqual([]);
});

test('offsets point into the input as it is, and messages name the cause', () => {
  const [, { offset, message }] = repair(utf16('P2 #é\n2 1 9 1 nan ')).findings;
  expect([offset, message]).toEqual([2 + 14 * 2, expect.stringMatching(/'nan'.*division by zero/)]);
  expect([...decodeAll(repair(utf16('P2 #é\n1 1 9 nan ')).bytes)][0].header.comments).toEqual(['é']);
});

test('the limits are findings, and a mistake is thrown', () => {
  expect(kindsOf(repair(bytes('P5 9999 9999 255\nA'), { maxBytes: 1e6 }))).toContain('LIMIT_EXCEEDED, not fixed');
  expect(kindsOf(repair(bytes('P2 9999 9999 255\n1 '), { maxBytes: 1e6 }))).toContain('LIMIT_EXCEEDED, not fixed');
  expect(kindsOf(repair(bytes('P5 1 1 255\nA'), { maxHeaderBytes: 5 }))).toEqual(['LIMIT_EXCEEDED, not fixed']);
  expect(() => repair('P5')).toThrow(TypeError);
});
