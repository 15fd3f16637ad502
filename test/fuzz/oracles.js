import assert from 'node:assert/strict';
import {
  AsyncPnmReader,
  createWorkspace,
  decode,
  decodeAll,
  decodeFrom,
  PnmError,
  PnmReader,
  repair,
  transform,
  transformFrom,
} from 'pnm-wasm';
import { bytes, chunksOf, difference, sourceOf, streamed, text } from '../support/bytes.js';
import { isPlain, randomOptions } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { needsRange, scalarConvert } from '../support/scalar-convert.js';
import { scalarDecode } from '../support/scalar-decode.js';
import { randomInput } from './inputs.js';

const MAX_BYTES = 0x200000;
const STALE = 0xa5;
const MARGIN = 256;
const workspace = createWorkspace({ inputBytes: MAX_BYTES * 4, outputBytes: MAX_BYTES + MARGIN * 3 });
const KNOWN = bytes('P2 3 1 4\n1 2 4\n');

/** Anything but a PnmError escapes, and fails the case. */
function caught(error) {
  if (!(error instanceof PnmError)) throw error;
  return { error };
}

function attempt(action) {
  try {
    return { image: action() };
  } catch (error) {
    return caught(error);
  }
}

/** An error's message quotes what is at hand, which depends on the chunks. */
const faultOf = (fault) => fault && `${fault.code} at ${fault.offset}`;
/** A reader cannot count what is left over either. */
const tersely = (image) => ({ ...image, warnings: image.warnings.map(faultOf) });

/** Where the contract lets a reader differ from the whole-input calls. */
function needsLookAhead(input, { header, warnings }) {
  return (
    warnings.some(({ code }) => code === 'TEXT_ENCODING') || (!isPlain(header.magic) && text(input).includes('\r\n'))
  );
}

function assertSameImage(actual, expected) {
  assert.equal(difference(actual.data, expected.data), undefined);
  const facts = (image) => JSON.stringify({ ...image, data: undefined });
  assert.equal(facts(actual), facts(expected));
}

function assertSame(actual, expected) {
  assert.equal(faultOf(actual.error), faultOf(expected.error));
  if (expected.image) assertSameImage(actual.image, expected.image);
}

function matchesScalar({ input, options, whole }) {
  const { image, error } = whole;
  if (error) assert.ok(error.offset >= 0 && error.offset <= input.length + 1, `offset ${error.offset}`);
  if (error && (options.mode === 'strict' || error.code === 'LIMIT_EXCEEDED')) return;
  const stored = scalarDecode(input, MAX_BYTES * 8);
  if (stored && !stored.data) return;
  const losesFloats = stored && options.type.startsWith('uint') && needsRange(stored);
  const isAccepted = stored && (!(stored.isDamaged || losesFloats) || options.mode === 'recover');
  const expected = isAccepted ? scalarConvert(stored, options) : undefined;
  assert.equal(!!image, !!expected, faultOf(error) ?? 'accepted');
  if (!image) return;
  for (const name of ['width', 'height', 'channels', 'maxval']) assert.equal(image[name], expected[name], name);
  assert.equal(difference(image.data, expected.data), undefined);
  const isWarned = (...codes) => image.warnings.some(({ code }) => codes.includes(code));
  // These two are also the codes of what is undone, and of harmless text.
  if (stored.isDamaged || losesFloats) assert.ok(isWarned('TRUNCATED', 'BAD_SAMPLE', 'TRAILING_DATA', 'CRLF'));
  else assert.ok(!isWarned('TRUNCATED', 'BAD_SAMPLE'));
}

function strictRefusesWarnings({ input, options }) {
  const [strict, lenient] = ['strict', 'default'].map((mode) => attempt(() => decode(input, { ...options, mode })));
  if (lenient.image && !lenient.image.warnings.length) assertSame(strict, lenient);
  else assert.ok(strict.error);
}

/** `space` holds stale bytes, none of which may show in the image, and none of which outside it may change. */
function decodesWithin(space, input, { random, options, whole }) {
  const { data } = whole.image;
  const start = MARGIN + random.between(0, 15) * data.BYTES_PER_ELEMENT;
  const area = space.subarray(0, start + data.byteLength + MARGIN).fill(STALE);
  const into = new data.constructor(area.buffer, area.byteOffset + start, data.length + random.pick([0, 0, 40]));
  const before = input.slice();
  const read = (source) => new PnmReader(source, options).readImage(into);
  const canStream = random.chance(0.3) && !needsLookAhead(input, whole.image);
  const image = canStream ? read(sourceOf(input, randomSizes(random))) : decode(input, { ...options, into });
  assert.equal(difference(image.data, data), undefined);
  area.fill(STALE, start, start + data.byteLength);
  assert.equal(
    area.findIndex((byte) => byte !== STALE),
    -1,
    'a byte outside the image changed',
  );
  assert.equal(Buffer.compare(input, before), 0, 'the input changed');
}

function staysInsideInto(trial) {
  if (trial.whole.image)
    decodesWithin(new Uint8Array(trial.whole.image.data.byteLength + MARGIN * 3), trial.input, trial);
}

function staysInsideWorkspace(trial) {
  const { random, input, options, whole } = trial;
  const at = random.between(0, 70);
  // Digits all round, to catch a parser that takes notice of them.
  workspace.input.fill(0x39, 0, at + input.length + MARGIN).set(input, at);
  const view = workspace.input.subarray(at, at + input.length);
  if (whole.image) decodesWithin(workspace.output, view, trial);
  else
    assertSame(
      attempt(() => decode(view, options)),
      whole,
    );
}

function randomSizes(random) {
  const most = random.pick([1, 3, 40, 5000, 1e6]);
  let reads = 0;
  // Tiny reads of a large input would take too long.
  return () => random.between(1, ++reads > 2000 ? 50000 : most);
}

async function decodeFromAgrees({ random, input, options, whole }) {
  const sizes = randomSizes(random);
  const source = random.chance(0.5) ? streamed(chunksOf(input, sizes)) : sourceOf(input, sizes);
  assertSame(await decodeFrom(source, options).then((image) => ({ image }), caught), whole);
}

async function collect(iterable) {
  const images = [];
  try {
    for await (const image of iterable) images.push(image);
    return { images };
  } catch (error) {
    return { images, ...caught(error) };
  }
}

async function readerAgrees({ random, input, options }) {
  const all = await collect(decodeAll(input, options));
  const source = sourceOf(input, randomSizes(random));
  const Reader = random.chance(0.7) ? PnmReader : AsyncPnmReader;
  const read = await collect(new Reader(source, options));
  const direct = await collect(new PnmReader(input, options));
  assert.equal(faultOf(read.error), faultOf(direct.error));
  assert.equal(read.images.length, direct.images.length);
  for (const [index, image] of direct.images.entries()) assertSameImage(tersely(read.images[index]), tersely(image));

  // Readers make no repairs, and take a blank input for a clean end.
  const faults = [read.error, all.error, ...[...all.images, ...read.images].flatMap(({ warnings }) => warnings)];
  if (faults.some((fault) => fault?.code === 'CRLF' || fault?.code === 'TEXT_ENCODING')) return;
  if (all.error?.message === 'The input is empty') return assert.deepEqual(read, { images: [] });
  // To a reader, any text after an image is an error.
  const endsInText =
    options.mode === 'default' && all.images.at(-1)?.warnings.some(({ code }) => code === 'TRAILING_DATA');
  if (endsInText) return assert.deepEqual([read.error.code, read.images.length], ['TRAILING_DATA', all.images.length]);
  assert.equal(!!read.error, !!all.error, faultOf(read.error ?? all.error));
  // A reader has given an image by the time it meets the data after it.
  assert.equal(read.images.length, all.images.length + (all.error?.code === 'TRAILING_DATA'));
  for (const [index, image] of all.images.entries()) assertSameImage(tersely(read.images[index]), tersely(image));
}

function rowsAgree({ random, input, options, whole: { image } }) {
  if (!image || image.planar || needsLookAhead(input, image)) return;
  const source = sourceOf(input, randomSizes(random));
  const reader = new PnmReader(source, options);
  const { height, rowOrder } = reader.readHeader();
  assert.equal(source.furthestAsked, reader.position, 'asked for a byte past the header');
  const length = image.data.length / height;
  for (let row = 0; row < height; ) {
    const rows = reader.readRows(random.between(1, Math.ceil(height / 2)));
    for (let at = 0; at < rows.length; at += length, row++) {
      const top = (rowOrder === 'top-first' ? row : height - 1 - row) * length;
      assert.equal(difference(rows.subarray(at, at + length), image.data.subarray(top, top + length)), undefined);
    }
  }
  assert.equal(reader.position, image.bytesRead);
  if (image.bytesRead < input.length && !image.warnings.some(({ code }) => code === 'BAD_SAMPLE')) {
    assert.equal(source.furthestAsked, image.bytesRead, 'asked for a byte past the image');
  }
}

function repairKeepsItsWord({ input }) {
  const before = input.slice();
  const { bytes: repaired, findings } = repair(input, { maxBytes: MAX_BYTES });
  const strictly = (file) => attempt(() => [...decodeAll(file, { mode: 'strict', maxBytes: MAX_BYTES * 8 })]).error;
  const kinds = findings.map(({ kind }) => kind);
  assert.equal(Buffer.compare(input, before), 0, 'the input changed');
  assert.equal(new Set(kinds).size, kinds.length);
  for (const { message, offset } of findings) assert.ok(message && offset >= 0 && offset <= input.length);
  if (findings.every(({ fixed }) => fixed)) assert.equal(strictly(repaired)?.message, undefined, `after ${kinds}`);
  if (!findings.length) assert.equal(Buffer.compare(repaired, input), 0);
  // These two are the faults that a file can have and still be valid.
  if (!strictly(input))
    assert.deepEqual(
      kinds.filter((kind) => kind !== 'EXTRA_SEPARATOR' && kind !== 'BYTE_ORDER'),
      [],
    );
}

async function transformAgrees({ random, input, options, whole }) {
  if (!whole.image) return;
  const all = {
    ...options,
    range: random.pick([undefined, 'auto']),
    resize: { width: 3, height: 2 },
    maxBytes: MAX_BYTES * 64,
  };
  const image = transform(input, all);
  assertSameImage(await transformFrom(sourceOf(input, randomSizes(random)), all), image);
  // It reads samples as stored. Where `decode` needs whole pixels, it judges a cut one only after telling of the cut.
  const { warnings } = decode(input, { mode: options.mode, maxBytes: all.maxBytes });
  // Whether floats are refused depends on the range.
  const isFloat = whole.image.header.scale !== undefined;
  const kept = (list) => list.filter(({ code }) => !isFloat || code !== 'BAD_SAMPLE');
  assert.deepEqual([image.bytesRead, kept(image.warnings)], [whole.image.bytesRead, warnings]);
  assert.deepEqual(new Set(kept(image.warnings)), new Set(kept(whole.image.warnings)));
}

const ORACLES = [
  repairKeepsItsWord,
  repairKeepsItsWord,
  transformAgrees,
  strictRefusesWarnings,
  staysInsideInto,
  staysInsideWorkspace,
  decodeFromAgrees,
  readerAgrees,
  rowsAgree,
];

export function trialOf(seed, isLarge) {
  const random = createRandom(seed);
  const mode = random.pick(['default', 'default', 'recover', 'recover', 'strict']);
  const options = { ...randomOptions(random), mode, copy: random.chance(0.8), maxBytes: MAX_BYTES };
  return { random, input: randomInput(random, isLarge), options };
}

/** Throws if an oracle objects. Gives the code that `decode` threw, or 'decoded'. */
export async function runTrial({ random, input, options }) {
  const trial = { random, input, options, whole: attempt(() => decode(input, options)) };
  matchesScalar(trial);
  await random.pick(ORACLES)(trial);
  if (trial.whole.error) assert.equal(decode(KNOWN, { type: 'uint8' }).data.join(), '64,128,255');
  return trial.whole.error?.code ?? 'decoded';
}
