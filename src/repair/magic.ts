// WRONG_MAGIC: the magic number says the wrong channels, or the wrong way of writing samples.
import { isBitmap, isFloat, isPlain } from '../header/magic.js';
import { unitsToText } from '../text.js';
import type { Header, Magic } from '../types.js';
import { found } from './findings.js';
import { guessing, type Reading } from './reading.js';

const OTHER_CHANNELS: Partial<Record<Magic, Magic>> = {
  P2: 'P3',
  P3: 'P2',
  P5: 'P6',
  P6: 'P5',
  Pf: 'PF',
  PF: 'Pf',
  Ph: 'PH',
  PH: 'Ph',
};

function withMagic(
  reading: Reading,
  cause: string,
  changes: Partial<Header>,
  body: Uint8Array = reading.body,
): Reading {
  const header = { ...reading.header, ...changes };
  const guess = found('WRONG_MAGIC', reading.start, `${cause}; write ${header.magic} as the magic number`);
  const bodyStart = reading.bodyStart + reading.body.length - body.length;
  // One finding tells of all that is wrong with the magic number.
  const [earlier] = reading.guesses.filter(({ kind }) => kind === 'WRONG_MAGIC');
  if (earlier) guess.message = `${earlier.message.split(';')[0]}. ${guess.message}`;
  return guessing({ ...reading, guesses: reading.guesses.filter((other) => other !== earlier) }, guess, {
    header,
    body,
    bodyStart,
  });
}

/** Text under a raw magic number, or the reverse. PAM and PFM have no other form. */
export function otherForm(reading: Reading): Reading | undefined {
  const { header } = reading;
  if (header.magic === 'P7' || isFloat(header.magic)) return undefined;
  const [cause, step] = isPlain(header) ? ['bytes', 3] : ['text', -3];
  const magic = `P${+header.magic[1] + step}` as Magic;
  return withMagic(reading, `The samples are ${cause}, which ${header.magic} does not have`, { magic });
}

/** Gray under a colour magic number, or the reverse. */
export function otherChannels(reading: Reading): Reading[] {
  const magic = OTHER_CHANNELS[reading.header.magic];
  const [channels, tupleType, cause] =
    reading.header.channels > 1 ? [1, 'GRAYSCALE', 'one sample'] : [3, 'RGB', 'three samples'];
  return magic ? [withMagic(reading, `Each pixel has ${cause}`, { magic, channels, tupleType })] : [];
}

/** PBM has no maxval. After such a line there may be gray, colour, or bits after all. */
export function maxvalLine(reading: Reading): Reading[] {
  const { header, body } = reading;
  const line = isBitmap(header.magic) && /^\s*([1-9]\d{0,4})\r?\n/.exec(unitsToText(body.subarray(0, 16)));
  if (!line || +line[1] > 65535) return [];
  const [cause, rest] = [
    `A maxval of ${line[1]} follows the size, which a bitmap does not have`,
    body.subarray(line[0].length),
  ];
  const gray = withMagic(
    reading,
    cause,
    { magic: isPlain(header) ? 'P2' : 'P5', maxval: +line[1], tupleType: 'GRAYSCALE' },
    rest,
  );
  const bits = guessing(reading, found('WRONG_MAGIC', reading.bodyStart, `${cause}; leave it out`), {
    body: rest,
    bodyStart: gray.bodyStart,
  });
  return [gray, ...otherChannels(gray), bits];
}
