// The two passes of a resize. wasm/constants.ts draws the table of weights that they read.
import {
  BYTE,
  ENTRY_SCALE,
  ENTRY_TAPS,
  FLOAT,
  LEAST_OPACITY,
  OCT_STEPS,
  QUAD_BYTES,
  TAP_BYTES,
  TAP_WEIGHT,
  WORD,
} from '../../wasm/constants.js';
import { loadSample, type Memory, snapped, storeSignedWord } from '../memory.js';

const { fround } = Math;

/** The address just past the last tap of a table's entry. */
function endOfTaps(view: DataView, entry: number): number {
  return entry + ENTRY_TAPS + view.getUint32(entry, true) * TAP_BYTES;
}

/** Gives the sample that lies at an offset from the column being averaged. */
type Column = (offset: number) => number;

/** An entry's weighted mean of a column. */
type Mean = typeof meanInFloats;

/** In 32-bit floats. It sums differences from the first tap, so that equal samples give exactly their value. */
function meanInFloats(view: DataView, entry: number, sampleAt: Column): number {
  const pivot = sampleAt(view.getUint32(entry + ENTRY_TAPS, true));
  const end = endOfTaps(view, entry);
  let sum = 0;
  for (let tap = entry + ENTRY_TAPS + TAP_BYTES; tap < end; tap += TAP_BYTES) {
    const difference = fround(sampleAt(view.getUint32(tap, true)) - pivot);
    sum = fround(sum + fround(difference * view.getFloat32(tap + TAP_WEIGHT, true)));
  }
  return pivot + sum;
}

/** In doubles, which serve for any number of taps, and for floats of any size. */
export function meanInDoubles(view: DataView, entry: number, sampleAt: Column, factor: number = 1): number {
  const end = endOfTaps(view, entry);
  // The one start that leaves a lone -0 as it is.
  let sum = -0;
  for (let tap = entry + ENTRY_TAPS; tap < end; tap += TAP_BYTES) {
    sum += sampleAt(view.getUint32(tap, true)) * view.getFloat32(tap + TAP_WEIGHT, true);
  }
  return sum * (view.getFloat64(entry + ENTRY_SCALE, true) * factor);
}

function loadWhole(view: DataView, at: number, size: number): number {
  return size === BYTE ? view.getUint8(at) : view.getInt16(at, true);
}

/** The weighted sum of a column of bytes or of signed words. */
export function pairedSum(view: DataView, entry: number, column: number, size: number): number {
  const end = endOfTaps(view, entry);
  let sum = 0;
  for (let tap = entry + ENTRY_TAPS; tap < end; tap += TAP_BYTES * 2) {
    const first = loadWhole(view, column + view.getUint32(tap, true), size);
    const second = loadWhole(view, column + view.getUint32(tap + TAP_BYTES, true), size);
    sum += first * view.getInt16(tap + TAP_WEIGHT, true) + second * view.getInt16(tap + TAP_WEIGHT + 2, true);
  }
  return sum;
}

function scaleOf(view: DataView, entry: number): number {
  return fround(view.getFloat64(entry + ENTRY_SCALE, true));
}

/** One row of floats from the rows of bytes that an entry names, with whole weights. Each mean is snapped. */
export function averageByteRows(
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  entry: number,
  snap: number,
): void {
  const scale = scaleOf(view, entry);
  for (let column = 0; column < count; column++) {
    const sum = fround(pairedSum(view, entry, from + column, BYTE));
    view.setFloat32(to + column * FLOAT, snapped(fround(sum * scale), snap), true);
  }
}

/** The same as words for octs, with weights that add up to a power of two. The kernel needs as much room at `to` as floats would take. */
export function averageByteRowsToWords({ view }: Memory, from: number, to: number, count: number, entry: number): void {
  const scale = scaleOf(view, entry) * OCT_STEPS;
  for (let column = 0; column < count; column++) {
    storeSignedWord(view, to + column * WORD, Math.round(pairedSum(view, entry, from + column, BYTE) * scale));
  }
}

/**
 * One row of floats from the rows that an entry names. Where pixels have `weighted` colours, 1 or 3, and then alpha, the
 * colours are multiplied by that first.
 */
function averageRowsWith(
  meanOf: Mean,
  { view }: Memory,
  from: number,
  to: number,
  count: number,
  entry: number,
  size: number,
  weighted: number,
): void {
  let column = 0;
  const sampleAt: Column = (offset) => {
    const at = from + offset + column * size;
    const toAlpha = weighted - (column % (weighted + 1));
    const sample = loadSample(view, at, size);
    return toAlpha === 0
      ? sample
      : fround(sample * fround(loadSample(view, at + toAlpha * size, size) + LEAST_OPACITY));
  };
  for (; column < count; column++) view.setFloat32(to + column * FLOAT, meanOf(view, entry, sampleAt), true);
}

/** Each output pixel's quads from those of the source pixels that its entry names. */
function averageColumnsWith(
  meanOf: Mean,
  { view }: Memory,
  from: number,
  to: number,
  pixels: number,
  channels: number,
  table: number,
  entryBytes: number,
): void {
  let lane = 0;
  const sampleAt: Column = (offset) => view.getFloat32(from + offset + lane, true);
  for (let entry = table; entry < table + pixels * entryBytes; entry += entryBytes) {
    for (lane = 0; lane < channels * QUAD_BYTES; lane += FLOAT, to += FLOAT)
      view.setFloat32(to, meanOf(view, entry, sampleAt), true);
  }
}

export const averageRows = averageRowsWith.bind(undefined, meanInFloats);
export const averageRowsExactly = averageRowsWith.bind(undefined, meanInDoubles);
export const averageColumns = averageColumnsWith.bind(undefined, meanInFloats);
export const averageColumnsExactly = averageColumnsWith.bind(undefined, meanInDoubles);
