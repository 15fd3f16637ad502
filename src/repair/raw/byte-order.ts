// BYTE_ORDER: 16-bit samples with the low byte first.
import { fault } from '../../faults.js';
import type { Step } from '../../types.js';
import { type Finding, found } from '../findings.js';
import { spreadOver } from '../picture/picture.js';
import { type Reading, rowSamplesOf } from '../reading.js';
import { countOf, numbersOf } from './storage.js';

const REMEDY = 'write the high byte first';

export function fitsOnlySwapped(offset: number, maxval: number): Finding {
  const what = fault(`The samples stay within maxval ${maxval} only when read little-endian`, REMEDY);
  return found('BYTE_ORDER', offset, what);
}

/** With maxval 65535 either order is valid, so smoothness is the only sign. */
export function seemsSwapped(reading: Reading): Finding | undefined {
  const { channels } = reading.header;
  const rowSamples = rowSamplesOf(reading);
  const big = numbersOf(reading, { bits: 16, isLittleEndian: false });
  const little = numbersOf(reading, { bits: 16, isLittleEndian: true });
  let bigSum = 0;
  let littleSum = 0;
  let pairs = 0;
  let lowByteVaries = false;
  const compare = (index: number, neighbour: number): void => {
    bigSum += Math.abs(big(index) - big(neighbour));
    littleSum += Math.abs(little(index) - little(neighbour));
    pairs++;
  };
  for (const index of spreadOver(0, countOf(reading), 100000)) {
    // Eight bits that were shifted up leave a low byte of all zeros or all ones, and are smoother swapped, but sound.
    const lowByte = big(index) & 255;
    lowByteVaries ||= lowByte !== 0 && lowByte !== 255;
    if (index % rowSamples >= channels) compare(index, index - channels);
    if (index >= rowSamples) compare(index, index - rowSamples);
  }
  const margin = pairs < 200 ? 16 : 4;
  if (!lowByteVaries || pairs < 12 || littleSum * margin >= bigSum) return undefined;
  const swap: Step = { action: 'set', option: 'byteOrder', value: 'little' };
  const what = fault('The picture is far smoother when read little-endian', swap, REMEDY);
  return found('BYTE_ORDER', reading.bodyStart, what, false);
}
