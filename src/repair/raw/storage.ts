// The numbers in a raw raster.
import { hasHalves, isFloat, sampleSize } from '../../header/magic.js';
import { differenceAt, type Picture, spreadOver } from '../picture/picture.js';
import { type Reading, rowSamplesOf, type Storage } from '../reading.js';

const BITS = { 1: 8, 2: 16, 4: 32 } as const;

export function storageOf({ header, storage }: Reading): Storage {
  const isLittleEndian = isFloat(header.magic) && (header.scale ?? 0) < 0;
  return storage ?? { bits: header.magic === 'P4' ? 1 : BITS[sampleSize(header)], isLittleEndian };
}

export function rowBytesOf(reading: Reading): number {
  return Math.ceil((rowSamplesOf(reading) * storageOf(reading).bits) / 8);
}

export function lengthOf(reading: Reading): number {
  return rowBytesOf(reading) * reading.header.height;
}

/** How many whole samples there are in so many bytes. */
function countIn(reading: Reading, bytes: number): number {
  const rowBytes = rowBytesOf(reading);
  const inLastRow = Math.floor(((bytes % rowBytes) * 8) / storageOf(reading).bits);
  return Math.floor(bytes / rowBytes) * rowSamplesOf(reading) + inLastRow;
}

/** How many of the samples that the header asks for are there. */
export function sampleCountOf(reading: Reading): number {
  return countIn(reading, Math.min(reading.body.length, lengthOf(reading)));
}

/** Gives a function from an index to its number. A set bit is black, and so 0. A half is given as its 16 bits. */
export function numbersOf(reading: Reading, storage: Storage = storageOf(reading)): (index: number) => number {
  const { header, body } = reading;
  const { bits, isLittleEndian } = storage;
  if (bits === 8) return (index) => body[index];
  if (bits === 1) {
    const rowBytes = rowBytesOf(reading);
    return (index) => {
      const column = index % header.width;
      const byte = body[((index - column) / header.width) * rowBytes + (column >> 3)];
      return (~byte >> (7 - (column & 7))) & 1;
    };
  }
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  if (bits === 16) return (index) => view.getUint16(index * 2, isLittleEndian);
  if (bits === 64) return (index) => view.getFloat64(index * 8, isLittleEndian);
  if (isFloat(header.magic)) return (index) => view.getFloat32(index * 4, isLittleEndian);
  return (index) => view.getUint32(index * 4, isLittleEndian);
}

export function swapped(storage: Storage): Storage {
  return { ...storage, isLittleEndian: !storage.isLittleEndian };
}

/** On a logarithmic scale, a few huge floats do not outweigh all the others. */
function levelOf(float: number): number {
  return Number.isFinite(float) ? Math.asinh(float * 16) : 0;
}

/** How many times smoother 16-bit samples are with their bytes swapped. Other sizes give 1. */
export function gainBySwap(reading: Reading): number {
  const storage = storageOf(reading);
  if (storage.bits !== 16) return 1;
  const { channels } = reading.header;
  const probes = spreadOver(channels, countIn(reading, reading.body.length));
  const roughnessOf = (order: Storage): number => differenceAt({ at: numbersOf(reading, order) }, probes, channels);
  return roughnessOf(storage) / roughnessOf(swapped(storage));
}

/** The byte order is decided later, so 16-bit samples are seen in the smoother one. */
export function pictureOf(reading: Reading): Picture {
  const { magic, channels, maxval } = reading.header;
  const storage = storageOf(reading);
  const numberAt = numbersOf(reading, gainBySwap(reading) > 1 && !hasHalves(magic) ? swapped(storage) : storage);
  const at = isFloat(magic) && !hasHalves(magic) ? (index: number): number => levelOf(numberAt(index)) : numberAt;
  const count = countIn(reading, reading.body.length);
  return { count, rowSamples: rowSamplesOf(reading), channels, isBitmap: maxval === 1 && !isFloat(magic), at };
}
