// Tables of weights, as the kernels read them: wasm/constants.ts draws their layout. They are kept from image to image.

import { MAX_DIMENSION } from '../../header/magic.js';
import { BYTE, ENTRY_SCALE, ENTRY_TAPS, TAP_BYTES, TAP_WEIGHT } from '../../wasm/constants.js';
import type { Engine } from '../../wasm/engine.js';
import type { Axis } from './filters.js';
import { isCoarse, type ResizeJob } from './resizer.js';

/** How a kernel finds its taps. */
export interface TableLayout {
  /** The bytes from one source pixel, or row, to the next. */
  stride: number;
  /** Rows lie in a ring of so many, and offsets start again after them. */
  period: number;
  /** Set for 16-bit weights in pairs. */
  pairing?: Pairing;
}

/** The pass that 16-bit weights are for. */
export type Pairing = 'quad rows' | 'oct rows' | 'oct columns';

const GREATEST_PAIRED_WEIGHT = 32767;
/** With this total, a sum of weighted bytes does not overflow 32 bits. */
const TOTAL_FOR_BYTES = 0x800000;
/** The same for octs, even if a filter has overshot white by a third. */
const TOTAL_FOR_OCTS = 0x18000;
/** With more taps than this, weights that keep within the total for bytes would be rounded too coarsely even for 8 bits. */
export const MOST_PAIRED_TAPS = 1024;

/** All tables are forgotten once they take more than this. */
const KEPT_BYTES = 0x400000;
/** About what keeping a table's name costs. */
const NAME_BYTES = 512;

const kept = new Map<string, Uint8Array | undefined>();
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
function pairsAreExact(axis: Axis, total: number): boolean {
  return hasShortWeights(axis) && axis.greatestWeight * axis.mostTaps <= total;
}

/** True if the first pass can take its weights as whole numbers, which is twice as fast. Only plain bytes allow it. */
export function mayPairRows(job: ResizeJob): boolean {
  const { plan, rows, weighted } = job;
  const mayRound = isCoarse(job) && rows.mostTaps <= MOST_PAIRED_TAPS;
  return plan.size === BYTE && weighted === 0 && (mayRound || pairsAreExact(rows, TOTAL_FOR_BYTES));
}

/** The source pixels that count toward one output pixel. */
class Taps {
  readonly offsets: Uint32Array;
  readonly weights: Float64Array;
  readonly rounded: Int16Array;
  count = 0;
  total = 0;
  roundedTotal = 0;

  constructor(mostTaps: number) {
    this.offsets = new Uint32Array(mostTaps);
    this.weights = new Float64Array(mostTaps);
    this.rounded = new Int16Array(mostTaps);
  }

  gather(axis: Axis, index: number, { stride, period }: TableLayout): void {
    const { offsets, weights } = this;
    const first = axis.first(index);
    const end = axis.end(index);
    let count = 0;
    let total = 0;
    for (let step = 0; step < end - first; step++) {
      // The order of a sum shows in its last bit, and must not depend on the order in which a file has its rows.
      const source = axis.isBottomUp ? end - 1 - step : first + step;
      const weight = axis.weight(index, source);
      // Even with no weight, a NaN there would spoil the pixel.
      if (weight === 0) continue;
      // The heaviest so far is first, and the one that it displaces goes to the end.
      const place = count > 0 && weight > weights[0] ? 0 : count;
      offsets[count] = offsets[0];
      weights[count] = weights[0];
      offsets[place] = (source < period ? source : source % period) * stride;
      weights[place] = weight;
      count++;
      total += weight;
    }
    this.count = count;
    this.total = total;
  }

  /** Fills `rounded` with the weights times a factor. */
  round(factor: number): void {
    this.roundedTotal = 0;
    for (let index = 0; index < this.count; index++) {
      this.rounded[index] = Math.floor(this.weights[index] * factor + 0.5);
      this.roundedTotal += this.rounded[index];
    }
  }

  /** The same, to just this total. To reach it, some are rounded the other way: first those that were nearest to a half. */
  roundTo(wanted: number): void {
    const factor = wanted / this.total;
    this.round(factor);
    const step = Math.sign(wanted - this.roundedTotal);
    for (let leastError = 0.4; this.roundedTotal !== wanted; leastError -= 0.1) {
      for (let index = 0; index < this.count && this.roundedTotal !== wanted; index++) {
        const error = this.weights[index] * factor - this.rounded[index];
        if (error * step < leastError) continue;
        this.rounded[index] += step;
        this.roundedTotal += step;
      }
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

function largestFactor({ weights, count }: Taps, mostTotal: number): number {
  let magnitude = 0;
  for (let index = 0; index < count; index++) magnitude += Math.abs(weights[index]);
  // Rounding may add to each weight.
  return Math.min(GREATEST_PAIRED_WEIGHT / weights[0], (mostTotal - count) / magnitude);
}

/** For oct rows the total is the greatest power of two that fits, so that the kernel can divide by a shift. */
function roundWeights(taps: Taps, axis: Axis, pairing: Pairing): void {
  const mostTotal = pairing === 'oct columns' ? TOTAL_FOR_OCTS : TOTAL_FOR_BYTES;
  const factor = pairing !== 'oct rows' && pairsAreExact(axis, mostTotal) ? 1 : largestFactor(taps, mostTotal);
  if (pairing === 'oct rows') taps.roundTo(1 << (31 - Math.clz32(factor * taps.total)));
  else taps.round(factor);
}

/** An odd tap gets a partner with offset 0 and weight 0, because a new table is all zeros. */
function writePairedEntry(view: DataView, entry: number, { offsets, rounded, count, roundedTotal }: Taps): void {
  for (let index = 0; index < count; index++) {
    const side = index % 2;
    const pair = entry + ENTRY_TAPS + (index - side) * TAP_BYTES;
    view.setUint32(pair + side * TAP_BYTES, offsets[index], true);
    view.setInt16(pair + TAP_WEIGHT + side * 2, rounded[index], true);
  }
  view.setUint32(entry, count, true);
  view.setFloat64(entry + ENTRY_SCALE, 1 / roundedTotal, true);
}

/** The table's bytes must be zeros. */
function writeTable(view: DataView, axis: Axis, layout: TableLayout, first: number, count: number): void {
  const entryBytes = entryBytesOf(axis);
  usualTaps ??= new Taps(USUAL_TAPS);
  const taps = axis.mostTaps <= USUAL_TAPS ? usualTaps : new Taps(axis.mostTaps);
  for (let index = 0; index < count; index++) {
    taps.gather(axis, first + index, layout);
    if (layout.pairing) roundWeights(taps, axis, layout.pairing);
    if (layout.pairing) writePairedEntry(view, index * entryBytes, taps);
    else writeFloatEntry(view, index * entryBytes, taps);
  }
}

function keep(name: string, table: Uint8Array | undefined): void {
  kept.set(name, table);
  keptBytes += table?.length ?? NAME_BYTES;
  if (keptBytes <= KEPT_BYTES) return;
  kept.clear();
  keptBytes = 0;
}

/** Puts the entries for `count` output pixels, from the `first` on, at an address. */
export function putTable(
  { bytes, buffer }: Engine,
  address: number,
  axis: Axis,
  layout: TableLayout,
  first: number,
  count: number,
): void {
  const name = `${axis.name} ${layout.stride} ${layout.period} ${layout.pairing} ${first} ${count}`;
  const table = kept.get(name);
  if (table) return void bytes.set(table, address);
  const length = count * entryBytesOf(axis);
  bytes.fill(0, address, address + length);
  writeTable(new DataView(buffer, address, length), axis, layout, first, count);
  // Most tables of random crops never come again, so the first time only the name is kept.
  keep(name, kept.has(name) ? bytes.slice(address, address + length) : undefined);
}

/** The same for all of a row, whose pixels lie `stride` bytes apart. */
export function putColumnTable(engine: Engine, address: number, axis: Axis, stride: number, pairing?: Pairing): void {
  putTable(engine, address, axis, { stride, period: MAX_DIMENSION, pairing }, 0, axis.length);
}
