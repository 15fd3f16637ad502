// BYTE_ORDER: 16-bit samples with the low byte first.
import { fault } from '../../faults.js';
import type { Step } from '../../types.js';
import { type Finding, found } from '../findings.js';
import { spreadOver } from '../picture/picture.js';
import type { Reading } from '../reading.js';
import { gainBySwap, numbersOf, sampleCountOf } from './storage.js';

const REMEDY = 'write the high byte first';

export function fitsOnlySwapped(offset: number, maxval: number): Finding {
  const what = fault(`The samples stay within maxval ${maxval} only when read little-endian`, REMEDY);
  return found('BYTE_ORDER', offset, what);
}

/** With maxval 65535 either order is valid, so smoothness is the only sign. */
export function seemsSwapped(reading: Reading): Finding | undefined {
  const count = sampleCountOf(reading);
  const at = numbersOf(reading);
  // 8-bit samples that were shifted up to 16 bits are smoother when swapped, but sound. Their low byte is 0 or 255.
  const lowByteVaries = spreadOver(0, count).some((index) => at(index) % 256 !== 0 && at(index) % 256 !== 255);
  const margin = count < 100 ? 16 : 4;
  if (!lowByteVaries || count < 10 || !(gainBySwap(reading) > margin)) return undefined;
  const swap: Step = { action: 'set', option: 'byteOrder', value: 'little' };
  const what = fault('The picture is far smoother when read little-endian', swap, REMEDY);
  return found('BYTE_ORDER', reading.bodyStart, what, false);
}
