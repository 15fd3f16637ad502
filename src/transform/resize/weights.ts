// Tables of weights, as the kernels read them: wasm/constants.ts draws their layout. They are kept from image to image.
import { MAX_DIMENSION } from '../../header/magic.js';
import { ENTRY_SCALE, ENTRY_TAPS, TAP_BYTES, TAP_WEIGHT } from '../../wasm/constants.js';
import type { Axis } from './filters.js';

/** How a kernel finds its taps. */
export interface TableLayout {
  /** The bytes from one source pixel, or row, to the next. */
  stride: number;
  /** Rows lie in a ring of so many, and offsets start again after them. */
  period: number;
  /** Set for 16-bit weights in pairs: the most that those of an entry may add up to. */
  pairedTotal?: number;
}

const GREATEST_PAIRED_WEIGHT = 32767;
/** With weights that add up to this, a sum of weighted bytes does not overflow 32 bits. */
export const TOTAL_FOR_BYTES = 0x800000;
/** The same for octs, even if a filter has overshot white by a third. */
export const TOTAL_FOR_OCTS = 0x18000;
/** With more taps than this, weights that keep within the total for bytes would be rounded too coarsely even for 8 bits. */
export const MOST_PAIRED_TAPS = 1024;

/** The oldest tables are forgotten once all of them take more than this. */
const KEPT_BYTES = 0x400000;
/** About what keeping a table costs beside its entries. */
const TABLE_OVERHEAD = 512;

const kept = new Map<string, Uint8Array>();
let keptBytes = 0;

/** All entries of a table have the same length, with space for an even number of taps. */
export function entryBytesOf({ mostTaps }: Axis): number {
  return ENTRY_TAPS + Math.ceil(mostTaps / 2) * 2 * TAP_BYTES;
}

/** True if 16 bits can hold the weights as they are. */
export function hasShortWeights(axis: Axis): boolean {
  return axis.hasWholeWeights && axis.greatestWeight <= GREATEST_PAIRED_WEIGHT;
}

/** True if a paired table has the weights as they are. Otherwise they are rounded, which is good enough for 8 bits only. */
export function pairsAreExact(axis: Axis, total: number): boolean {
  return hasShortWeights(axis) && axis.greatestWeight * axis.mostTaps <= total;
}

/** The source pixels that count toward one output pixel. */
class Taps {
  readonly offsets: Uint32Array;
  readonly weights: Float64Array;
  count = 0;
  total = 0;

  constructor(mostTaps: number) {
    this.offsets = new Uint32Array(mostTaps);
    this.weights = new Float64Array(mostTaps);
  }

  gather(axis: Axis, index: number, { stride, period }: TableLayout): void {
    const { offsets, weights } = this;
    const first = axis.first(index);
    const end = axis.end(index);
    this.count = 0;
    this.total = 0;
    for (let step = 0; step < end - first; step++) {
      // The order of a sum shows in its last bit, and must not depend on the order in which a file has its rows.
      const source = axis.isBottomUp ? end - 1 - step : first + step;
      const weight = axis.weight(index, source);
      // Even with no weight, a NaN there would spoil the pixel.
      if (weight === 0) continue;
      // The heaviest so far is first, and the one that it displaces goes to the end.
      const place = this.count > 0 && weight > weights[0] ? 0 : this.count;
      offsets[this.count] = offsets[0];
      weights[this.count] = weights[0];
      offsets[place] = (source < period ? source : source % period) * stride;
      weights[place] = weight;
      this.count++;
      this.total += weight;
    }
  }
}

const USUAL_TAPS = 256;
/** While one is kept, V8 also keeps the code that it has compiled for them. Else each full collection drops that. */
let usualTaps: Taps | undefined;

function writeFloatEntry(view: DataView, entry: number, { offsets, weights, count, total }: Taps): void {
  let sum = 0;
  for (let index = 0; index < count; index++) {
    const tap = entry + ENTRY_TAPS + index * TAP_BYTES;
    const weight = Math.fround(weights[index] / total);
    view.setUint32(tap, offsets[index], true);
    view.setFloat32(tap + TAP_WEIGHT, weight, true);
    sum += weight;
  }
  view.setUint32(entry, count, true);
  view.setFloat64(entry + ENTRY_SCALE, 1 / sum, true);
}

/** An odd tap gets a partner with offset 0 and weight 0, because a new table is all zeros. */
function writePairedEntry(
  view: DataView,
  entry: number,
  { offsets, weights, count }: Taps,
  axis: Axis,
  total: number,
): void {
  let magnitude = 0;
  for (let index = 0; index < count; index++) magnitude += Math.abs(weights[index]);
  // Rounding may add to each weight.
  const largestFactor = Math.min(GREATEST_PAIRED_WEIGHT / weights[0], (total - count) / magnitude);
  const factor = pairsAreExact(axis, total) ? 1 : largestFactor;
  let sum = 0;
  for (let index = 0; index < count; index++) {
    const side = index % 2;
    const pair = entry + ENTRY_TAPS + (index - side) * TAP_BYTES;
    const weight = Math.round(weights[index] * factor);
    view.setUint32(pair + side * TAP_BYTES, offsets[index], true);
    view.setInt16(pair + TAP_WEIGHT + side * 2, weight, true);
    sum += weight;
  }
  view.setUint32(entry, count, true);
  view.setFloat64(entry + ENTRY_SCALE, 1 / sum, true);
}

function makeTable(axis: Axis, layout: TableLayout, first: number, count: number): Uint8Array {
  const entryBytes = entryBytesOf(axis);
  const table = new Uint8Array(count * entryBytes);
  const view = new DataView(table.buffer);
  usualTaps ??= new Taps(USUAL_TAPS);
  const taps = axis.mostTaps <= USUAL_TAPS ? usualTaps : new Taps(axis.mostTaps);
  for (let index = 0; index < count; index++) {
    taps.gather(axis, first + index, layout);
    if (layout.pairedTotal) writePairedEntry(view, index * entryBytes, taps, axis, layout.pairedTotal);
    else writeFloatEntry(view, index * entryBytes, taps);
  }
  return table;
}

function keep(name: string, table: Uint8Array): void {
  kept.set(name, table);
  keptBytes += table.length + TABLE_OVERHEAD;
  for (const [oldName, oldTable] of kept) {
    if (keptBytes <= KEPT_BYTES) return;
    kept.delete(oldName);
    keptBytes -= oldTable.length + TABLE_OVERHEAD;
  }
}

/** The entries for `count` output pixels from the `first` on. */
export function tableFor(axis: Axis, layout: TableLayout, first: number = 0, count: number = axis.length): Uint8Array {
  const name = `${axis.name} ${layout.stride} ${layout.period} ${layout.pairedTotal} ${first} ${count}`;
  let table = kept.get(name);
  if (!table) {
    table = makeTable(axis, layout, first, count);
    keep(name, table);
  }
  return table;
}

/** The table for a row whose pixels lie `stride` bytes apart. */
export function columnTable(axis: Axis, stride: number, pairedTotal?: number): Uint8Array {
  return tableFor(axis, { stride, period: MAX_DIMENSION, pairedTotal });
}
