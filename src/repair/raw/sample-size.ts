// PACKED_BITS and WRONG_SAMPLE_SIZE: raw samples that take more or fewer bits than the header implies.
import { fault } from '../../faults.js';
import { hasHalves, isFloat } from '../../header/magic.js';
import type { Header } from '../../types.js';
import { suspected } from '../findings.js';
import { type Reading, type Storage, withFix } from '../reading.js';
import { numbersOf, sampleCountOf, storageOf } from './storage.js';

export function packedBits(reading: Reading): Reading[] {
  const { magic, channels, maxval } = reading.header;
  if (magic !== 'P7' || channels > 1 || maxval > 1) return [];
  const problem = 'The PAM has eight pixels a byte, as GraphicsMagick writes';
  const remedy = 'write a byte for each, or write PBM';
  const storage: Storage = { bits: 1, isLittleEndian: false };
  return [withFix(reading, suspected('PACKED_BITS', reading.bodyStart, fault(problem, remedy)), { storage })];
}

function withStorage(reading: Reading, storage: Storage, changes: Partial<Header> = {}): Reading {
  const stated = storageOf(reading).bits;
  const header = { ...reading.header, ...changes };
  const remedy = `write each in ${stated} bit${stated === 1 ? '' : 's'}, or write the header that fits them`;
  const what = fault(`Each sample takes ${storage.bits} bits, which is not what the header says`, remedy);
  return withFix(reading, suspected('WRONG_SAMPLE_SIZE', reading.bodyStart, what), { storage, header });
}

/** The sizes that the samples might have. Their byte order and their maxval are settled later, if the length fits. */
export function otherSizes(reading: Reading): Reading[] {
  const { magic, maxval } = reading.header;
  const { bits, isLittleEndian } = storageOf(reading);
  if (reading.storage || hasHalves(magic)) return [];
  if (isFloat(magic)) return [withStorage(reading, { bits: 64, isLittleEndian })];
  if (magic === 'P4') return [withStorage(reading, { bits: 8, isLittleEndian })];
  const ints = withStorage(reading, { bits: 32, isLittleEndian });
  if (bits === 8) return [withStorage(reading, { bits: 16, isLittleEndian }), ints];
  // One byte a sample under maxval 256 is reported as a wrong maxval instead.
  return maxval === 256 ? [ints] : [withStorage(reading, { bits: 8, isLittleEndian }, { maxval: 255 }), ints];
}

function highestOf(reading: Reading): number {
  const at = numbersOf(reading);
  let highest = 0;
  for (let index = sampleCountOf(reading) - 1; index >= 0; index--) highest = Math.max(highest, at(index));
  return highest;
}

export interface Settled {
  reading: Reading;
  /** The pattern of zero bytes is so clear that no other reading needs to be tried. */
  isSure: boolean;
}

/** Gives a reading of `otherSizes` the byte order and the header that fit its numbers, if any do. */
export function settleSize(reading: Reading): Settled | undefined {
  const { header } = reading;
  const { bits } = storageOf(reading);
  const hasEnoughSamples = sampleCountOf(reading) >= 4;
  if (isFloat(header.magic)) return { reading, isSure: false };
  if (header.magic === 'P4') {
    const highest = highestOf(reading);
    if (highest <= 1) return { reading, isSure: highest === 1 && hasEnoughSamples };
    const gray: Header = { ...header, magic: 'P5', maxval: 255, tupleType: 'GRAYSCALE' };
    return { reading: { ...reading, header: gray }, isSure: false };
  }
  if (bits === 8) return { reading, isSure: false };

  const orders = [false, true].map((isLittleEndian) => ({ ...reading, storage: { bits, isLittleEndian } }));
  const [big, little] = orders.map(highestOf);
  const smaller = little < big ? orders[1] : orders[0];
  const highest = Math.min(big, little);
  // An int may be a little out of range, as any sample may.
  const allowed = header.maxval * (bits === 32 ? 4 : 1);
  if (highest <= allowed) return { reading: smaller, isSure: highest > 0 && hasEnoughSamples };
  if (bits === 32) return undefined;
  return { reading: { ...reading, header: { ...header, maxval: 65535 } }, isSure: false };
}
