// What the fast resize shares with its two ways, that of quads and that of octs.

import type { Plane } from '../../strips/types.js';
import { FLOAT, QUAD_BYTES, SLACK, WORD } from '../../wasm/constants.js';
import { Addresses } from '../../wasm/work-area.js';
import type { ResizeJob } from './resizer.js';
import { entryBytesOf, type Pairing } from './weights.js';

export const QUAD_ROWS = 4;
export const OCT_ROWS = 8;

/** About so many bytes of source rows are decoded at a time. They stay in the cache until they are averaged. */
const LOAD_BYTES = 0x40000;
/** About so many bytes of finished rows go to the sink at a time. */
const FINISHED_BYTES = 0x8000;
/** The table for rows is made in bands of about this size, so that memory does not grow with the height. */
const BAND_BYTES = 0x10000;

/** A way to take some output rows through both passes side by side, one in each lane of a vector. */
export interface Way {
  readonly lanes: number;
  /** How the table for rows must hold its weights. They are floats if it is undefined. */
  readonly rowPairing: Pairing | undefined;
  /** The first pass: averages the source rows of this entry of that table into one lane's row of means. */
  averageRows(lane: number, entry: number): void;
  /** The second pass, for all lanes. */
  averageColumns(): void;
  /** Puts all lanes' finished rows at this address, or only one plane of a tensor. */
  finish(to: number, plane?: Plane): void;
}

/** Where everything lies in the work area. */
export interface FastLayout {
  ring: number;
  ringRows: number;
  ringRowBytes: number;
  /** A row of means for each lane. They have the source's width, and begin so many samples apart. */
  means: number;
  meanRowSamples: number;
  /** The means as quads or octs, which are equally large, before and after the second pass. */
  sourceColumns: number;
  outputColumns: number;
  /** Octs that become floats leave two sets of quads, which lie so many bytes apart. */
  quadSetBytes: number;
  finished: number;
  /** A multiple of the number of lanes. */
  finishedRows: number;
  /** Where finished rows are planes, those begin so many bytes apart. */
  planeBytes: number;
  columnTable: number;
  rowTable: number;
  bandRows: number;
  bytes: number;
}

export function layOutFast({ plan, columns, rows, output }: ResizeJob, start: number): FastLayout {
  const sourceSamples = plan.shape.width * plan.channels;
  const outputSamples = columns.length * plan.channels;
  const ringRowBytes = sourceSamples * plan.size;
  const ringRows = Math.min(plan.shape.height, rows.mostTaps + Math.ceil(LOAD_BYTES / ringRowBytes));
  // Kernels write whole steps of sixteen samples.
  const meanRowSamples = Math.ceil(sourceSamples / 16) * 16;
  // Octs need the most: seven rows of words, and for the eighth the 32-bit sums that become its words.
  const meansBytes = meanRowSamples * ((OCT_ROWS - 1) * WORD + FLOAT);
  const rowsThatFit = Math.min(rows.length, FINISHED_BYTES / (outputSamples * output.size));
  const finishedRows = Math.ceil(rowsThatFit / OCT_ROWS) * OCT_ROWS;
  const planeBytes = finishedRows * columns.length * output.size + SLACK;
  // Gray may become three planes of floats.
  const planes = Math.max(plan.channels, output.size === FLOAT ? 3 : 1);
  const bandRows = Math.min(rows.length, Math.ceil(BAND_BYTES / entryBytesOf(rows)));
  // A plane is finished four pixels at a time, which may be more than the slack.
  const quadSetBytes = (columns.length + 3) * plan.channels * QUAD_BYTES;
  const addresses = new Addresses(start);
  return {
    ring: addresses.reserve(ringRows * ringRowBytes),
    ringRows,
    ringRowBytes,
    means: addresses.reserve(meansBytes),
    meanRowSamples,
    sourceColumns: addresses.reserve(sourceSamples * QUAD_BYTES),
    outputColumns: addresses.reserve(2 * quadSetBytes),
    quadSetBytes,
    finished: addresses.reserve(planes * planeBytes),
    finishedRows,
    planeBytes,
    columnTable: addresses.reserve(columns.length * entryBytesOf(columns)),
    rowTable: addresses.reserve(bandRows * entryBytesOf(rows)),
    bandRows,
    bytes: addresses.bytes,
  };
}
