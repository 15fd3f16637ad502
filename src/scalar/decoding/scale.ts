import { BYTE, FLOAT, WORD } from '../../wasm/constants.js';
import { clamp, type Memory, storeSample } from '../memory.js';

let table = { maxval: 0, newMax: 0, values: new Uint16Array(0) };

/** What each sample becomes, as `pamdepth` rounds it. The last one is kept, because every strip asks again. */
function tableFor(maxval: number, newMax: number): Uint16Array {
  if (table.maxval !== maxval || table.newMax !== newMax) {
    const values = new Uint16Array(maxval + 1);
    for (let value = 0; value <= maxval; value++) values[value] = (value * newMax + (maxval >> 1)) / maxval;
    table = { maxval, newMax, values };
  }
  return table.values;
}

/** Byte order alone, two samples a step: the most common job on 16 bits. */
function swapWords(view: DataView, from: number, to: number, count: number): void {
  for (let at = 0; at < count * WORD; at += 4) {
    const pair = view.getInt32(from + at);
    view.setInt32(to + at, (pair << 16) | (pair >>> 16), true);
  }
}

/** Big-endian words, none of which can be out of range, to bytes. */
function narrowWords(bytes: Uint8Array, from: number, to: number, count: number, scaled: Uint16Array): void {
  for (let index = 0; index < count; index++, from += WORD)
    bytes[to + index] = scaled[(bytes[from] << 8) | bytes[from + 1]];
}

/**
 * Takes samples of `fromSize` out of `maxval` to samples of `toSize` out of `newMax`, in native byte order.
 * Samples above maxval are clamped. Returns the index of the first of them, or `count`.
 */
export function scale(
  { bytes, view }: Memory,
  from: number,
  to: number,
  count: number,
  fromSize: number,
  toSize: number,
  isBigEndian: boolean,
  maxval: number,
  newMax: number,
): number {
  const hasFullBigEndianWords = isBigEndian && maxval === 65535;
  let firstAbove = count;
  if (fromSize === FLOAT) {
    for (let index = 0; index < count; index++, from += FLOAT, to += toSize) {
      if (toSize === FLOAT) view.setInt32(to, view.getInt32(from, !isBigEndian), true);
      else storeSample(view, to, toSize, clamp(view.getFloat32(from, !isBigEndian), 1) * newMax);
    }
  } else if (hasFullBigEndianWords && newMax === 65535) swapWords(view, from, to, count);
  else if (hasFullBigEndianWords && toSize === BYTE) narrowWords(bytes, from, to, count, tableFor(maxval, newMax));
  else {
    const scaled = tableFor(maxval, newMax);
    for (let index = 0; index < count; index++, from += fromSize, to += toSize) {
      let value = fromSize === BYTE ? bytes[from] : view.getUint16(from, !isBigEndian);
      if (value > maxval) {
        value = maxval;
        firstAbove = Math.min(firstAbove, index);
      }
      if (toSize === BYTE) bytes[to] = scaled[value];
      else if (toSize === WORD) view.setUint16(to, scaled[value], true);
      else view.setFloat32(to, value / maxval, true);
    }
  }
  return firstAbove;
}
