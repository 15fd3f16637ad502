import { decode, decodeAll, repair } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { bytes, text, utf16 } from '../support/bytes.js';
import { expectSamples, range } from '../support/expect.js';
import { fileOf, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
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
  expect(expectUndone([damage], 400)).toBeGreaterThan(9);
  for (const other of DAMAGES.slice(DAMAGES.indexOf(damage)))
    if (goTogether(damage, other)) expectUndone([damage, other], 150);
});

test('a sound file comes back as it is', () => {
  for (let seed = 0; seed < 3000; seed++) {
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
