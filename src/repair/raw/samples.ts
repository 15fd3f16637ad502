// The samples of a raw raster, once its reading is chosen.

import { isFloat, isFromVips, rasterBytes } from '../../header/magic.js';
import type { Header } from '../../types.js';
import type { MemoryBudget } from '../budget.js';
import { type Finding, guessed } from '../findings.js';
import { type Outliers, outOfRange, soundSample, withSoundMaxval } from '../maxval.js';
import { type Outcome, type Reading, rowSamplesOf } from '../reading.js';
import { fitsOnlySwapped, seemsSwapped } from './byte-order.js';
import { countOf, lengthOf, numbersOf, storageOf, swapped } from './storage.js';

function outliersOf(reading: Reading): Outliers | undefined {
  const { header, bodyStart } = reading;
  const { bits } = storageOf(reading);
  if (isFloat(header.magic) || header.maxval >= 2 ** bits - 1) return undefined;
  const at = numbersOf(reading);
  const count = countOf(reading);
  let outliers: Outliers | undefined;
  for (let index = 0; index < count; index++) {
    const sample = at(index);
    if (sample <= header.maxval) continue;
    outliers ??= { count: 0, offset: bodyStart + (index * bits) / 8, example: sample };
    outliers.count++;
  }
  return outliers;
}

/** What is wrong with the values, and the reading in the byte order that suits them. */
function checkValues(reading: Reading): { findings: Finding[]; ordered: Reading } {
  const { maxval } = reading.header;
  const storage = storageOf(reading);
  const outliers = outliersOf(reading);
  if (!outliers) {
    const suspicion = maxval === 65535 && storage.bits === 16 ? seemsSwapped(reading) : undefined;
    return { findings: suspicion ? [suspicion] : [], ordered: reading };
  }
  const count = countOf(reading);
  if (storage.bits === 16) {
    const ordered = { ...reading, storage: swapped(storage) };
    const left = outliersOf(ordered);
    const isNearlyAll = !left || (left.count <= Math.max(1, count / 100) && left.count * 4 < outliers.count);
    if (isNearlyAll) {
      const clamped = left ? [outOfRange(left, count, maxval)] : [];
      return { findings: [fitsOnlySwapped(outliers.offset, maxval), ...clamped], ordered };
    }
  }
  const clamped = outOfRange(outliers, count, maxval);
  // In a tiny image that is read a byte out of step, a few wild samples may be the only sign.
  const isWild = clamped.fixed && outliers.example > maxval * 2 && outliers.count > count / 100;
  const finding = isWild
    ? guessed(clamped, 'They are clamped, but lie so far out that the samples may be misread')
    : clamped;
  return { findings: [finding], ordered: reading };
}

/** The body as it is. If it is cut, zeros fill it up from the first incomplete sample on. */
function copied(reading: Reading, budget: MemoryBudget): Uint8Array {
  const { header, body } = reading;
  const length = lengthOf(reading);
  if (body.length >= length) return body.subarray(0, length);
  const raster = budget.newBytes(length);
  raster.set(body);
  // In P4 a set bit is sample 0.
  if (header.magic === 'P4') return raster.fill(255, body.length);
  return raster.fill(0, (countOf(reading) * storageOf(reading).bits) / 8, body.length);
}

/** Writes each number again, in the size and order that the repaired header needs. */
function converted(reading: Reading, budget: MemoryBudget): Uint8Array {
  const { magic, maxval, scale = 0 } = reading.header;
  const raster = budget.newBytes(rasterBytes(withSoundMaxval(reading.header)));
  const view = new DataView(raster.buffer);
  const at = numbersOf(reading);
  const count = countOf(reading);
  if (isFloat(magic)) {
    for (let index = 0; index < count; index++) view.setFloat32(index * 4, at(index), scale < 0);
  } else if (magic === 'P4') {
    const width = rowSamplesOf(reading);
    for (let index = 0; index < count; index++) {
      const column = index % width;
      raster[Math.floor(index / width) * Math.ceil(width / 8) + (column >> 3)] |= at(index) << (7 - (column & 7));
    }
  } else if (maxval > 255) {
    for (let index = 0; index < count; index++) view.setUint16(index * 2, soundSample(at(index), maxval));
  } else {
    for (let index = 0; index < count; index++) raster[index] = soundSample(at(index), maxval);
  }
  return raster;
}

/** libvips's comment is the only sign that its top row is first. The fix drops that, so the rows are turned over. */
function inStandardOrder(raster: Uint8Array, header: Header, budget: MemoryBudget): Uint8Array {
  if (!isFromVips(header)) return raster;
  const rowBytes = rasterBytes(header, 1);
  const turned = budget.newBytes(raster.length);
  for (let at = 0; at < raster.length; at += rowBytes)
    turned.set(raster.subarray(at, at + rowBytes), raster.length - at - rowBytes);
  return turned;
}

export function examineRaw(reading: Reading, budget: MemoryBudget): Outcome {
  const isLost = reading.guesses.some(({ fixed }) => !fixed);
  const { findings, ordered } = checkValues(reading);
  const changesSamples = reading.storage !== undefined || findings.some(({ kind }) => kind === 'OUT_OF_RANGE');
  const samples = (): Uint8Array =>
    changesSamples || ordered !== reading ? converted(ordered, budget) : copied(reading, budget);
  return {
    findings: isLost ? reading.guesses : [...reading.guesses, ...findings],
    header: withSoundMaxval(reading.header),
    raster: () => inStandardOrder(samples(), reading.header, budget),
    isText: false,
    isBlank: countOf(reading) === 0,
  };
}
