// PNG stores each byte of a row as its difference from a prediction, which is made from the bytes to its left and above it.

import { paeth } from '../../scalar/memory.js';
import { NO_FILTER, PAETH_FILTER, UP_FILTER } from '../../wasm/constants.js';

// PNG's numbers for the filters that are read, but never written.
const LEFT_FILTER = 1;
const AVERAGE_FILTER = 3;

function addLeft(row: Uint8Array, pixelBytes: number): void {
  for (let at = pixelBytes; at < row.length; at++) row[at] += row[at - pixelBytes];
}

function addAbove(row: Uint8Array, above: Uint8Array, end: number): void {
  for (let at = 0; at < end; at++) row[at] += above[at];
}

function addAverage(row: Uint8Array, above: Uint8Array, pixelBytes: number): void {
  for (let at = 0; at < pixelBytes; at++) row[at] += above[at] >> 1;
  for (let at = pixelBytes; at < row.length; at++) row[at] += (row[at - pixelBytes] + above[at]) >> 1;
}

function addPaeth(row: Uint8Array, above: Uint8Array, pixelBytes: number): void {
  addAbove(row, above, pixelBytes);
  for (let at = pixelBytes; at < row.length; at++)
    row[at] += paeth(row[at - pixelBytes], above[at], above[at - pixelBytes]);
}

/** Restores a row in place. False if there is no such filter. */
export function unfilter(filter: number, row: Uint8Array, above: Uint8Array, pixelBytes: number): boolean {
  if (filter === LEFT_FILTER) addLeft(row, pixelBytes);
  else if (filter === UP_FILTER) addAbove(row, above, row.length);
  else if (filter === AVERAGE_FILTER) addAverage(row, above, pixelBytes);
  else if (filter === PAETH_FILTER) addPaeth(row, above, pixelBytes);
  else return filter === NO_FILTER;
  return true;
}
