// WRONG_MAGIC: the magic number says the wrong channels, or the wrong way of writing samples.
import { fault } from '../faults.js';
import { isBitmap, isPlain } from '../header/magic.js';
import { unitsToText } from '../text.js';
import type { Header, Magic } from '../types.js';
import { found, suspected } from './findings.js';
import { type Reading, skipping, withFix } from './reading.js';

const OTHER_FORM: Partial<Record<Magic, Magic>> = { P1: 'P4', P2: 'P5', P3: 'P6', P4: 'P1', P5: 'P2', P6: 'P3' };

/** The magic numbers that differ only in their channels. */
const FAMILIES: { gray: Magic; color: Magic; alpha?: Magic }[] = [
  { gray: 'P2', color: 'P3', alpha: 'P7' },
  { gray: 'P5', color: 'P6', alpha: 'P7' },
  { gray: 'Pf', color: 'PF', alpha: 'PF4' },
  { gray: 'Ph', color: 'PH' },
];

function withMagic(reading: Reading, cause: string, changes: Partial<Header>): Reading {
  const header = { ...reading.header, ...changes };
  // One finding tells of all that is wrong with the magic number.
  const earlier = reading.fixes.find(({ kind }) => kind === 'WRONG_MAGIC');
  const causes = earlier ? `${earlier.problem}. ${cause}` : cause;
  const remedy = header.magic === 'P7' ? 'write a PAM header' : `write ${header.magic} as the magic number`;
  const fixes = reading.fixes.filter((fix) => fix !== earlier);
  const finding = found('WRONG_MAGIC', reading.start, fault(causes, remedy));
  // Text is easy to tell from bytes. Only the picture can confirm a change of channels, or from bits to gray.
  const needsEvidence = earlier?.needsEvidence || changes.tupleType !== undefined;
  return withFix({ ...reading, fixes }, { ...finding, needsEvidence }, { header });
}

/** Text under a raw magic number, or the reverse. PAM and PFM have no other form. */
export function otherForm(reading: Reading): Reading | undefined {
  const { header } = reading;
  const magic = OTHER_FORM[header.magic];
  const form = isPlain(header) ? 'bytes' : 'text';
  return magic && withMagic(reading, `The samples are ${form}, which ${header.magic} does not have`, { magic });
}

/** Gray under a colour magic number, the reverse, and colour with alpha. */
export function otherChannels(reading: Reading): Reading[] {
  const { magic } = reading.header;
  const family = FAMILIES.find(({ gray, color }) => magic === gray || magic === color);
  if (!family) return [];
  if (magic === family.gray) {
    return [withMagic(reading, 'Each pixel has three samples', { magic: family.color, channels: 3, tupleType: 'RGB' })];
  }
  const gray = { magic: family.gray, channels: 1, tupleType: 'GRAYSCALE' };
  const readings = [withMagic(reading, 'Each pixel has one sample', gray)];
  if (family.alpha) {
    const withAlpha = { magic: family.alpha, channels: 4, tupleType: 'RGB_ALPHA' };
    readings.push(withMagic(reading, 'Each pixel has four samples', withAlpha));
  }
  return readings;
}

/** PBM has no maxval. After such a line there may be gray, colour, or bits after all. */
export function maxvalLine(reading: Reading): Reading[] {
  const { header, body } = reading;
  if (!isBitmap(header.magic)) return [];
  const line = /^\s*([1-9]\d{0,4})\r?\n/.exec(unitsToText(body.subarray(0, 16)));
  const maxval = Number(line?.[1]);
  if (!line || maxval > 65535) return [];

  const cause = `A maxval of ${maxval} follows the size, which a bitmap does not have`;
  const rest = skipping(reading, line[0].length);
  const magic = isPlain(header) ? 'P2' : 'P5';
  const gray = withMagic({ ...reading, ...rest }, cause, { magic, maxval, tupleType: 'GRAYSCALE' });
  const bits = withFix(reading, suspected('WRONG_MAGIC', reading.bodyStart, fault(cause, 'leave it out')), rest);
  return [gray, ...otherChannels(gray), bits];
}
