// The samples of a raw raster, once its reading is chosen.
import { isFloat } from '../../header/magic.js';
import { isTextByte } from '../boundaries.js';
import type { Finding } from '../findings.js';
import { leftOver, tooLarge, truncated } from '../length.js';
import { outOfRange, scaleDown } from '../maxval.js';
import { type Outcome, type Reading, unfixed } from '../reading.js';
import { seemsSwapped, swapped } from './byte-order.js';
import { lengthOf } from './fit.js';
import { ONE_BIT, unpackBits } from './packed-bits.js';

const END_OF_FILE_MARK = 26;

/** Gives the samples within maxval, in one or two bytes each: the same array if they are already. */
function putRight(reading: Reading, raster: Uint8Array, findings: Finding[]): Uint8Array {
  const { header, bodyStart } = reading;
  const { magic, maxval } = header;
  if (reading.sampleBytes === ONE_BIT) return unpackBits(header, raster);
  if (magic === 'P4' || isFloat(magic) || maxval === 255) return raster;
  if (maxval === 65535) {
    const finding = seemsSwapped(header, raster, bodyStart);
    if (finding) findings.push(finding);
    return raster;
  }
  const size = reading.sampleBytes ?? (maxval > 255 ? 2 : 1);
  const view = new DataView(raster.buffer, raster.byteOffset, raster.length);
  const sampleAt = (at: number, isSwapped: boolean): number =>
    size === 1 ? raster[at] : size === 2 ? view.getUint16(at, isSwapped) : view.getUint32(at);
  const firstAbove = (isSwapped: boolean): number => {
    for (let at = 0; at < raster.length; at += size) if (sampleAt(at, isSwapped) > maxval) return at;
    return -1;
  };
  const first = firstAbove(false);
  if (first < 0 && size < 4) return raster;
  const swaps = size === 2 && firstAbove(true) < 0;
  if (first >= 0)
    findings.push(
      swaps ? swapped(bodyStart + first, maxval) : outOfRange(bodyStart + first, sampleAt(first, false), maxval),
    );

  const result = new Uint8Array(size === 4 ? raster.length / 2 : raster.length);
  for (let at = 0, to = 0; at < raster.length; at += size) {
    const clamped = Math.min(sampleAt(at, swaps), maxval);
    const sample = size === 4 ? scaleDown(clamped, maxval) : clamped;
    if (size > 1) result[to++] = sample >> 8;
    result[to++] = sample;
  }
  return result;
}

/** Zeros for what is missing, from the first sample that is not whole. */
function padded(reading: Reading): Uint8Array {
  const { header, body } = reading;
  const raster = new Uint8Array(lengthOf(reading));
  const size = header.magic === 'P4' ? 1 : raster.length / (header.width * header.height * header.channels);
  raster.set(body);
  // In P4 a set bit is sample 0.
  return raster.fill(header.magic === 'P4' ? 255 : 0, body.length - (body.length % size));
}

/** For a reading that fits, or is merely short. */
export function finishRaw(reading: Reading, maxBytes: number): Outcome {
  const { header, body, guesses } = reading;
  if (guesses.some(({ fixed }) => !fixed)) return unfixed(...guesses);
  const expected = lengthOf(reading);
  const isShort = body.length < expected;
  const bytes = reading.sampleBytes === ONE_BIT ? header.width * header.height : expected;
  const findings = isShort ? [...guesses, truncated(reading, `${expected - body.length} bytes`)] : [...guesses];
  const overLimit = (): Outcome => unfixed(...findings, tooLarge(header, reading.bodyStart, maxBytes));
  if (bytes > maxBytes && findings.length) return overLimit();
  const raster = putRight(reading, isShort ? padded(reading) : body.subarray(0, expected), findings);
  if (bytes > maxBytes && findings.some(({ fixed }) => fixed)) return overLimit();
  const isBlank = body.length * header.width * header.height * header.channels < expected;
  return { findings, image: { header: { ...header, maxval: Math.min(header.maxval, 65535) }, raster }, isBlank };
}

/** Where no guess fits. What is short gets zeros, and text or padding after the raster is dropped. */
export function finishUnfit(reading: Reading, maxBytes: number): Outcome {
  const { body, guesses, bodyStart } = reading;
  const expected = lengthOf(reading);
  if (guesses.length) return unfixed(...guesses);
  if (body.length < expected) return finishRaw(reading, maxBytes);
  const rest = body.subarray(expected);
  const finding = leftOver(reading, bodyStart + expected, `${rest.length} bytes`);
  const isHarmless = rest.every((byte) => (isTextByte(byte) && byte < 127) || !byte || byte === END_OF_FILE_MARK);
  return isHarmless ? finishRaw({ ...reading, guesses: [finding] }, maxBytes) : unfixed(finding);
}
