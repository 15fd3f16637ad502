// The samples of a raw raster, once its reading is chosen.

import { isBlank } from '../../cursor.js';
import { isFloat, isFromVips } from '../../header/magic.js';
import type { MemoryBudget } from '../budget.js';
import { type Finding, guessed } from '../findings.js';
import { newRaster, type Outliers, outOfRange, soundSample, withSoundMaxval } from '../maxval.js';
import type { Outcome, Reading } from '../reading.js';
import { fitsOnlySwapped, seemsSwapped } from './byte-order.js';
import { lengthOf, numbersOf, sampleCountOf, storageOf, swapped } from './storage.js';

function outliersOf(reading: Reading): Outliers | undefined {
  const { header, bodyStart } = reading;
  const { bits } = storageOf(reading);
  if (isFloat(header.magic) || header.maxval >= 2 ** bits - 1) return undefined;
  const at = numbersOf(reading);
  const count = sampleCountOf(reading);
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
  const count = sampleCountOf(reading);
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
  const isWild = outliers.example > maxval * 2 && outliers.count > count / 100;
  const mayBeSeparator = outliers.offset === reading.bodyStart && isBlank(reading.body[0]);
  const isOpen = clamped.fixed && (isWild || mayBeSeparator);
  const finding = isOpen ? guessed(clamped, 'They are clamped, but may be read out of step') : clamped;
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
  return raster.fill(0, (sampleCountOf(reading) * storageOf(reading).bits) / 8, body.length);
}

/** Writes each number again, in the size and order that the repaired header needs. */
function converted(reading: Reading, budget: MemoryBudget): Uint8Array {
  const { magic, maxval } = reading.header;
  const at = numbersOf(reading);
  const count = sampleCountOf(reading);
  return newRaster(reading.header, budget, (data) => {
    for (let index = 0; index < count; index++) {
      if (magic === 'P4') data[index] = 1 - at(index);
      else data[index] = isFloat(magic) ? at(index) : soundSample(at(index), maxval);
    }
  });
}

export function examineRaw(reading: Reading, budget: MemoryBudget): Outcome {
  const isLost = reading.fixes.some(({ fixed }) => !fixed);
  const { findings, ordered } = checkValues(reading);
  const changesSamples = reading.storage !== undefined || findings.some(({ kind }) => kind === 'OUT_OF_RANGE');
  const isRewritten = changesSamples || ordered !== reading || isFromVips(reading.header);
  const header = withSoundMaxval(reading.header);
  return {
    findings: isLost ? reading.fixes : [...reading.fixes, ...findings],
    // Floats are written little-endian.
    header: isRewritten && header.scale ? { ...header, scale: -Math.abs(header.scale) } : header,
    raster: () => (isRewritten ? converted(ordered, budget) : copied(reading, budget)),
    isText: false,
    isBlank: sampleCountOf(reading) === 0,
  };
}
