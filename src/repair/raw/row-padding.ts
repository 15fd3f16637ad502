// ROW_PADDING: raw rows that are longer or shorter than the format has them.

import { fault } from '../../faults.js';
import { countOf } from '../../text.js';
import type { MemoryBudget } from '../budget.js';
import { suspected } from '../findings.js';
import { newRaster } from '../maxval.js';
import { type Reading, withFix } from '../reading.js';
import { lengthOf, rowBytesOf, storageOf } from './storage.js';

const ALIGNMENTS = [4, 8];

function withoutPadding(reading: Reading, stride: number, budget: MemoryBudget): Reading {
  const rowBytes = rowBytesOf(reading);
  const body = budget.newBytes(lengthOf(reading));
  for (let row = 0; row < reading.header.height; row++) {
    body.set(reading.body.subarray(row * stride, row * stride + rowBytes), row * rowBytes);
  }
  const problem = `Each row of ${countOf(rowBytes, 'byte')} is padded to ${stride}`;
  const what = fault(problem, 'leave the padding out; in OpenGL, set GL_PACK_ALIGNMENT to 1');
  return withFix(reading, suspected('ROW_PADDING', reading.bodyStart, what), { body });
}

function withRowsOnBytes(reading: Reading, budget: MemoryBudget): Reading {
  const body = newRaster(reading.header, budget, (data) => {
    for (let pixel = 0; pixel < data.length; pixel++)
      data[pixel] = (~reading.body[pixel >>> 3] >> (7 - (pixel % 8))) & 1;
  });
  const what = fault('The rows do not start on a byte', 'fill the last byte of each row with zeros');
  return withFix(reading, suspected('ROW_PADDING', reading.bodyStart, what), { body });
}

/** The reading in standard rows, if one of these `lengths` is that of padded rows, or of bits with no padding. */
export function inStandardRows(reading: Reading, lengths: number[], budget: MemoryBudget): Reading | undefined {
  const { width, height, channels } = reading.header;
  const { bits } = storageOf(reading);
  if (bits === 1)
    return lengths.includes(Math.ceil((width * height) / 8)) ? withRowsOnBytes(reading, budget) : undefined;
  const strides = ALIGNMENTS.map((alignment) => Math.ceil(rowBytesOf(reading) / alignment) * alignment);
  // Padding of whole pixels cannot be told from a greater width.
  const stride = strides.find((each) => lengths.includes(each * height) && (each * 8) % (channels * bits) !== 0);
  return stride === undefined ? undefined : withoutPadding(reading, stride, budget);
}
